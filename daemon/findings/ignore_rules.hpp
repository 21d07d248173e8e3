#pragma once

#include "daemon/config/zone_settings.hpp"

namespace zonewarden {

// Removes from a finding the servers that the rules cover. False if the whole finding is ignored.
// `servers`, from the report, maps server names to addresses and back.
bool remove_ignored(const std::vector<IgnoreRule>& rules, Finding& finding, WallTime now,
                    const std::vector<ServerStatus>& servers);

}  // namespace zonewarden
