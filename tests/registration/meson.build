sources = files(
  'client.cpp',
  'responses.cpp',
  'settings.cpp',
  'tracker.cpp',
)
dependencies += [daemon]
