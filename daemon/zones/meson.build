sources = files(
  'catalog.cpp',
  'catalog_follower.cpp',
  'csv.cpp',
  'shard.cpp',
  'zone_list_parser.cpp',
  'zone_lists.cpp',
)
