#pragma once

#include "daemon/schedule/watched_zones.hpp"
#include "engine/rdap/registration.hpp"

namespace zonewarden {

// The zone's test cases whose findings may change when it is given this registration.
TestSet reruns_for(const WatchedZone& zone, const rdap::SharedRegistration& registration);

}  // namespace zonewarden
