# Each folder's meson.build sets `sources`. A folder also has a program of its own, built on request.
scenario_parts = []
foreach folder : [
  'address',

  'basic',

  'chain',

  'connectivity',

  'consistency',

  'content',

  'delegation',

  'dnssec',

  'health',

  'names',

  'nameserver',

  'registration',

  'syntax',

  'watch',

  'whole_run',

  'zone',
]
  subdir(folder)
  options = unoptimised + (folder == get_option('edited_module') ? ['unity=off'] : [])
  part = static_library(folder + '_scenarios', sources, dependencies: support, override_options: options)
  scenario_parts += part
  executable('test-' + folder, link_whole: [part, test_main], dependencies: support, build_by_default: false)
endforeach

scenarios = executable(
  'test-scenarios',
  'main.cpp',
  link_whole: scenario_parts,
  dependencies: support,
  override_options: unoptimised,
)
test('scenarios', scenarios, timeout: 900)
