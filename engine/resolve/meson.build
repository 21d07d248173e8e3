sources = files(
  'discovery.cpp',
  'failover.cpp',
  'limit_log.cpp',
  'parent_search.cpp',
  'resolver.cpp',
  'session.cpp',
  'shared_cache.cpp',
  'shared_lookups.cpp',
)
