sources = files(
  'async.cpp',
  'exchanges.cpp',
  'lookups.cpp',
  'messages.cpp',
  'own_network.cpp',
  'reply_parser.cpp',
  'runs.cpp',
  'sockets.cpp',
  'values.cpp',
)
dependencies += dependency('threads')
