sources = files(
  'bootstrap.cpp',
  'client.cpp',
  'curl_http.cpp',
  'fetcher.cpp',
  'merge.cpp',
  'registration.cpp',
  'response.cpp',
  'serialization.cpp',
  'url.cpp',
)
own_libraries = dependency('libcurl', version: '>=7.87')
