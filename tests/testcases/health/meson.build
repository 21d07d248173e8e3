sources = files(
  'risks.cpp',
  'servers.cpp',
  'validation.cpp',
)
