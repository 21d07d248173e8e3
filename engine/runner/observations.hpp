#pragma once

#include "engine/report/report.hpp"
#include "engine/resolve/discovery.hpp"

namespace zonewarden {

// Fills in what a report says besides findings, from the replies that the run already has.
void add_observations(Report& report, Session& session, const Discovery& discovery);

}  // namespace zonewarden
