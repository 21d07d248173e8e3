sources = files(
  'check.cpp',
  'check_options.cpp',
  'commands.cpp',
  'explain.cpp',
  'list.cpp',
  'network_check.cpp',
  'print_report.cpp',
  'registration_lookups.cpp',
  'run.cpp',
  'status.cpp',
  'status_text.cpp',
  'terminal.cpp',
  'validate.cpp',
  'zone_file.cpp',
)
libraries = [dependency('CLI11'), dependency('libcurl'), dependency('nlohmann_json')]
