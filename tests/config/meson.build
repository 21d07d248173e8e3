dependencies += [daemon]
sources = files(
  'catalog.cpp',
  'command_line.cpp',
  'config.cpp',
  'errors.cpp',
  'files.cpp',
  'ignore.cpp',
  'network_check.cpp',
  'recording.cpp',
  'server_config.cpp',
  'values.cpp',
  'watched_names.cpp',
  'zone_lists.cpp',
)

test('generated', find_program('../../share/generate.sh'), args: [zonewarden_program, '--check'])
