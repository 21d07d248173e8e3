sources = files(
  'load_control.cpp',
  'monitor.cpp',
  'network_prober.cpp',
  'schedule.cpp',
  'snapshot.cpp',
  'watched_zones.cpp',
  'zone_runner.cpp',
)
