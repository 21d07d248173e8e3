#pragma once

#include <functional>

#include "daemon/config/yaml.hpp"
#include "engine/rdap/bootstrap.hpp"

namespace zonewarden {

// The path that a value names, resolved against the folder of the configuration file.
using PathOf = std::function<std::string(const yaml::Node&)>;

// Reads the `rdap` section, which may be null. IANA's bootstrap file is the default only under the public root.
// Throws InputError.
rdap::Sources read_rdap_sources(const yaml::Node* section, bool public_root, const PathOf& path_of, Warnings& warnings);

}  // namespace zonewarden
