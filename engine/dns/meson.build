sources = files(
  'address.cpp',
  'base64.cpp',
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
