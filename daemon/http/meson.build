# The page and the API's description are compiled in, so that the binary needs no file beside it.
asset_entries = ''
foreach path : [
  'openapi.yaml',
  'page/app.js',
  'page/dom.js',
  'page/events.js',
  'page/health.js',
  'page/icon.svg',
  'page/index.html',
  'page/overview.js',
  'page/pictures.js',
  'page/style.css',
  'page/zone.js',
]
  asset_entries += '{"' + path + '", R"asset(' + import('fs').read(path) + ')asset"},\n'
endforeach
configure_file(input: 'assets.def.in', output: 'assets.def', configuration: {'entries': asset_entries})

libraries = [
  dependency('libisal'),
  dependency('libmicrohttpd'),
  dependency('nlohmann_json'),
  dependency('threads'),
]
sources = files('assets.cpp', 'check_guard.cpp', 'gzip.cpp', 'server.cpp', 'transport.cpp')
