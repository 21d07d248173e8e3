sources = files(
  'content.cpp',
  'content01.cpp',
  'content02.cpp',
  'content03.cpp',
  'content04.cpp',
  'content05.cpp',
  'content06.cpp',
)
