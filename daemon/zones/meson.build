sources = files(
  'catalog.cpp',
  'catalog_follower.cpp',
  'csv.cpp',
  'zone_list_parser.cpp',
  'zone_lists.cpp',
)
