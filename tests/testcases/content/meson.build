sources = files(
  'audit.cpp',
  'reader.cpp',
)
