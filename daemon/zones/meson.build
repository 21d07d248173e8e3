sources = files(
  'catalog.cpp',
  'catalog_follower.cpp',
  'content_loader.cpp',
  'csv.cpp',
  'server_config.cpp',
  'shard.cpp',
  'zone_content.cpp',
  'zone_list_parser.cpp',
  'zone_lists.cpp',
)
