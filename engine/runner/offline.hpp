#pragma once

#include "engine/check/settings.hpp"
#include "engine/net/clock.hpp"

namespace zonewarden {

// Runs the enabled test cases at the time `now`, without first looking for the zone's servers. Nothing is sent: a test
// case that asks a question is inconclusive.
Task<Report> check_offline(Clock& clock, const Settings& settings, Name zone, RunOptions options, WallTime now);

}  // namespace zonewarden
