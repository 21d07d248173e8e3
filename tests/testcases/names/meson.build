sources = files(
  'changes.cpp',
  'dangling.cpp',
  'expectations.cpp',
)
