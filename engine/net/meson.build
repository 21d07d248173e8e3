sources = files(
  'clock.cpp',
  'exchange.cpp',
  'pacer.cpp',
  'reply_parser.cpp',
  'server_history.cpp',
  'socket.cpp',
  'tcp_connection.cpp',
  'tcp_pool.cpp',
  'udp_pool.cpp',
  'uv_clock.cpp',
  'uv_transport.cpp',
  'zone_transfer.cpp',
)
