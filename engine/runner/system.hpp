#pragma once

#include "engine/check/check.hpp"

namespace zonewarden {

// Reports the findings of system_testcase. `ended_early`: the zone does not exist or has no working server.
void report_on_run(Check& check, RunContext& run, bool ended_early);

}  // namespace zonewarden
