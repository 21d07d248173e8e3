sources = files(
  'catalogue.cpp',
  'engine.cpp',
  'observations.cpp',
  'probe.cpp',
  'recording.cpp',
  'run.cpp',
  'signature_audit.cpp',
  'system.cpp',
)
