sources = files(
  'loader.cpp',
  'loop_inbox.cpp',
  'service.cpp',
  'systemd.cpp',
)
libraries = dependency('libsystemd')
