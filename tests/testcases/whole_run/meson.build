sources = files(
  'correct_operations.cpp',
  'failing_servers.cpp',
  'healthy.cpp',
)
