sources = files(
  'congestion_detector.cpp',
  'load_control.cpp',
  'monitor.cpp',
  'network_prober.cpp',
  'registration_reruns.cpp',
  'pulse_entry.cpp',
  'pulse_scheduler.cpp',
  'sampling.cpp',
  'schedule.cpp',
  'snapshot.cpp',
  'watched_zones.cpp',
  'zone_runner.cpp',
)
