sources = files('registration.cpp')
