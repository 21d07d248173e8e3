sources = files(
  'audit.cpp',
  'denial_chain.cpp',
  'parallel.cpp',
  'public_key.cpp',
  'signatures.cpp',
  'structure.cpp',
  'summary.cpp',
  'timeline.cpp',
  'zonemd.cpp',
)
