sources = files(
  'alert_log_test.cpp',
  'alerts_test.cpp',
  'catalog_test.cpp',
  'config_loader_test.cpp',
  'coverage_gaps_test.cpp',
  'diff_test.cpp',
  'health_test.cpp',
  'hostile_network_test.cpp',
  'local_outage_test.cpp',
  'parent_lag_test.cpp',
  'rig.cpp',
  'sampling_test.cpp',
  'schedule_test.cpp',
  'secondaries_test.cpp',
  'simulation_test.cpp',
  'store_test.cpp',
)
dependencies += [daemon, dependency('spdlog')]
