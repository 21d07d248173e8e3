sources = files(
  'verifier.cpp',
)
