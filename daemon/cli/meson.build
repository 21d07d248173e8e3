sources = files(
  'arguments.cpp',
  'check.cpp',
  'check_plan.cpp',
  'describe.cpp',
  'print_report.cpp',
  'run.cpp',
  'status.cpp',
  'status_text.cpp',
  'terminal.cpp',
  'validate.cpp',
)
libraries = dependency('nlohmann_json')
