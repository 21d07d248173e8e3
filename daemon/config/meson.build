configure_file(
  input: 'root_hints.hpp.in',
  output: 'root_hints.hpp',
  configuration: {'hints': import('fs').read('../../share/root.hints')},
)

libraries = [dependency('libidn2'), dependency('nlohmann_json'), dependency('yaml-cpp')]
sources = files(
  'config.cpp',
  'hints.cpp',
  'key_files.cpp',
  'names_and_addresses.cpp',
  'profile.cpp',
  'rdap.cpp',
  'values.cpp',
  'watched_names.cpp',
  'yaml.cpp',
  'yaml_parser.cpp',
  'zone_keys.cpp',
  'zone_settings.cpp',
)
