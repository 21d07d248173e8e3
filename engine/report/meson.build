sources = files(
  'finding.cpp',
  'render.cpp',
  'report.cpp',
  'tag.cpp',
)
