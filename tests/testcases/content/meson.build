sources = files(
  'audit.cpp',
  'reader.cpp',
  'watching.cpp',
)
