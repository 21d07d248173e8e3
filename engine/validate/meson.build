sources = files(
  'answer.cpp',
  'chain.cpp',
  'denial.cpp',
  'rrset.cpp',
  'verifier.cpp',
)
