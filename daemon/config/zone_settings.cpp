#include "daemon/config/zone_settings.hpp"

#include <algorithm>

namespace zonewarden {

bool IgnoreRule::covers(const Server& server) const {
    return (!ns || *ns == server.ns) && (address.empty() || address == server.address);
}

Duration ZoneSettings::interval_of(const TestCase& testcase) const {
    const auto own = std::find_if(intervals.rbegin(), intervals.rend(),
                                  [&](const auto& entry) { return entry.first.contains(testcase); });
    return own == intervals.rend() ? interval : own->second;
}

RunOptions ZoneSettings::run_options(const Profile& profile) const {
    RunOptions options;
    options.enabled = profile.testcases - skip;
    options.levels = levels;
    options.expected_ns = expect.ns;
    options.expected_ds = expect.ds;
    options.given_servers = ns;
    options.given_ds = ds;
    options.names = names;
    return options;
}

}  // namespace zonewarden
