sources = files(
  'delegation01.cpp',
  'delegation02.cpp',
  'delegation03.cpp',
  'delegation04.cpp',
  'delegation05.cpp',
  'delegation06.cpp',
  'delegation07.cpp',
  'ns_sets.cpp',
  'referrals.cpp',
)
