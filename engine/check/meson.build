sources = files(
  'check.cpp',
  'settings.cpp',
)
