sources = files(
  'cause.cpp',
  'delegation.cpp',
  'health01.cpp',
  'resolution.cpp',
  'risks.cpp',
  'summary.cpp',
  'survey.cpp',
)
