configure_file(input: 'version.hpp.in', output: 'version.hpp', configuration: {'version': meson.project_version()})

sources = files(
  'bytes.cpp',
  'text.cpp',
  'text_file.cpp',
  'time.cpp',
)
