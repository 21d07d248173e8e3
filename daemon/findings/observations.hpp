#pragma once

#include "daemon/findings/plan.hpp"
#include "daemon/findings/tracking.hpp"
#include "daemon/findings/zone_view.hpp"

namespace zonewarden {

// Updates the servers, the signatures' expiry and the chain of trust. A run of a few test cases sees only part of
// them, and leaves the rest as it was. Call it after the diff: a verdict waits until its findings are confirmed.
void take_observations(ZoneView& view, const Report& report, const RunOptions& options, const Plan& plan,
                       const Tracking& tracking);

// RunOptions::memory in the form in which a zone keeps it.
void recall(BytesView memory, RunOptions& options);
Bytes memory_after(const Report& report, const RunOptions& options);

}  // namespace zonewarden
