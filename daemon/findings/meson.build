sources = files(
  'confirmation.cpp',
  'diff.cpp',
  'gaps.cpp',
  'ignoring.cpp',
  'names.cpp',
  'observations.cpp',
  'packing.cpp',
  'plan.cpp',
  'retired.cpp',
  'zone_view.cpp',
)
