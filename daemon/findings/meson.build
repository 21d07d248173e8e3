sources = files(
  'causes.cpp',
  'confirmation.cpp',
  'coverage_gaps.cpp',
  'diff.cpp',
  'event.cpp',
  'ignore_rules.cpp',
  'ignored_findings.cpp',
  'observations.cpp',
  'packing.cpp',
  'plan.cpp',
  'retired_tags.cpp',
  'zone_view.cpp',
)
