sources = files(
  'answer.cpp',
  'registration01.cpp',
  'registration02.cpp',
  'registration03.cpp',
)
