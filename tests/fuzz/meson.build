# Always compiled, so that the linter sees them; linked only with -Dfuzzers=true. Each has seeds in corpus/.
fuzz_entry = static_library('fuzz_entry', 'entry.cpp', dependencies: daemon, build_by_default: false)
foreach name : ['configuration', 'hints', 'message', 'name', 'profile', 'rdap', 'recording', 'run',
                'spf', 'zone_file', 'zone_list']
  fuzzer = static_library('fuzzer_' + name, name + '.cpp', dependencies: daemon, build_by_default: false)
  if get_option('fuzzers')
    executable('fuzz_' + name, link_whole: [fuzz_entry, fuzzer], dependencies: [daemon, support], link_args: '-fsanitize=fuzzer')
  endif
endforeach
