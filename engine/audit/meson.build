sources = files(
  'audit.cpp',
  'denial_chain.cpp',
  'fingerprint.cpp',
  'parallel.cpp',
  'public_key.cpp',
  'signatures.cpp',
  'structure.cpp',
  'summary.cpp',
  'targets.cpp',
  'timeline.cpp',
  'zonemd.cpp',
)
