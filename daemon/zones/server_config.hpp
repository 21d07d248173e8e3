#pragma once

#include <optional>

#include "engine/base/input_error.hpp"
#include "engine/dns/name.hpp"

// The zones that a name server is authoritative for, from its configuration: named.conf, nsd.conf or knot.conf.
namespace zonewarden {

struct ServerConfigZones {
    Names zones;                        // in the order written; one that is in several views comes several times
    std::vector<std::string> included;  // the files read, and the folders of globs, so that a change is noticed
};

// Nothing if `text` is not such a file. Reads the files that it includes. Throws InputError.
std::optional<ServerConfigZones> read_server_config(std::string_view text, const std::string& file);

}  // namespace zonewarden
