sources = files(
  'log.cpp',
)
libraries = dependency('spdlog')
