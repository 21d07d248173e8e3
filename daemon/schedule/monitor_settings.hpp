#pragma once

#include "engine/check/settings.hpp"

namespace zonewarden {

struct MonitorSettings {
    Settings engine;
    unsigned concurrent_runs = 256;
    bool keep_evidence = true;
    std::string version;      // of this program
    std::uint16_t port = 53;  // of the name servers, for the `dig` commands in evidence
    Duration keep_removed_zones{};
};

}  // namespace zonewarden
