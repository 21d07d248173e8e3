sources = files(
  'answers.cpp',
  'dangling.cpp',
  'history.cpp',
  'names01.cpp',
  'names02.cpp',
  'names03.cpp',
  'names04.cpp',
  'values.cpp',
)
