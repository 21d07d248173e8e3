sources = files(
  'failing_servers.cpp',
  'healthy.cpp',
)
