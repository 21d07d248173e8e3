sources = files(
  'config_loader.cpp',
  'loop_inbox.cpp',
  'service.cpp',
  'systemd.cpp',
)
libraries = dependency('libsystemd')
