promtool = find_program('promtool', required: false, disabler: true)

foreach name : ['findings', 'health', 'monitor', 'signatures', 'vantages']
  test('rules-' + name, promtool, args: ['test', 'rules', files(name + '.yml')], suite: 'rules', timeout: 300)
endforeach
