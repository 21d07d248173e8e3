sources = files(
  'chain.cpp',
  'denial.cpp',
  'rrset.cpp',
  'verifier.cpp',
)
