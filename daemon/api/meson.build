sources = files(
  'api.cpp',
  'causes.cpp',
  'chain.cpp',
  'check_guard.cpp',
  'exchange.cpp',
  'parameters.cpp',
  'resources.cpp',
)
libraries = [dependency('libcrypto'), dependency('nlohmann_json')]
