sources = files('chain.cpp', 'lists.cpp', 'parameters.cpp', 'registration.cpp', 'resources.cpp', 'server_groups.cpp')
libraries = dependency('nlohmann_json')
