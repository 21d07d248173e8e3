sources = files(
  'bootstrap_follower.cpp',
  'timing.cpp',
  'tracker.cpp',
)
