sources = files('chain.cpp', 'lists.cpp', 'parameters.cpp', 'resources.cpp', 'server_groups.cpp')
libraries = dependency('nlohmann_json')
