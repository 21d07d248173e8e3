sources = files(
  'finding.cpp',
  'health.cpp',
  'render.cpp',
  'report.cpp',
  'tag.cpp',
)
