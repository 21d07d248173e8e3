sources = files(
  'address.cpp',
  'dnssec.cpp',
  'message.cpp',
  'name.cpp',
  'query.cpp',
  'rdata.cpp',
  'record.cpp',
  'record_wire.cpp',
  'server.cpp',
  'tsig.cpp',
  'wire.cpp',
)
