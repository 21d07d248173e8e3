sources = files(
  'confirmation.cpp',
  'diff.cpp',
  'event.cpp',
  'gaps.cpp',
  'ignoring.cpp',
  'observations.cpp',
  'packing.cpp',
  'plan.cpp',
  'retired.cpp',
  'zone_view.cpp',
)
