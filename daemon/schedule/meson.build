sources = files(
  'load_gauge.cpp',
  'monitor.cpp',
  'monitor_runs.cpp',
  'monitor_zones.cpp',
  'network_watch.cpp',
  'schedule.cpp',
  'snapshot.cpp',
)
