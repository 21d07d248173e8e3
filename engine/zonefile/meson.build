sources = files(
  'compact_zone.cpp',
  'fields.cpp',
  'generate.cpp',
  'line_reader.cpp',
  'rdata_parser.cpp',
  'reader.cpp',
  'tokenizer.cpp',
)
