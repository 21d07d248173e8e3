sources = files(
  'chain01.cpp',
  'sources.cpp',
)
