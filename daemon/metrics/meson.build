sources = files(
  'daemon_metrics.cpp',
  'zone_metrics.cpp',
)
libraries = dependency('prometheus-cpp-core')
