sources = files(
  'catalogue.cpp',
  'engine.cpp',
  'observations.cpp',
  'probe.cpp',
  'recording.cpp',
  'run.cpp',
  'system.cpp',
)
