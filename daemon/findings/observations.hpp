#pragma once

#include "daemon/findings/diff_state.hpp"
#include "daemon/findings/plan.hpp"
#include "daemon/findings/zone_view.hpp"

namespace zonewarden {

// Updates the view's servers, signature expiry and chain of trust. Values that a partial run did not measure are kept.
// Call it after apply_run(), because the trust changes only once the findings behind it are confirmed.
void update_observations(ZoneView& view, const Report& report, const RunOptions& options, const Plan& plan,
                         const DiffState& diff_state);

// The value of ZoneView::health_checked after a run. Call it after apply_run().
bool is_health_checked(const ZoneView& view, const Report& report, const DiffState& diff_state);

// Convert RunOptions::memory, which test cases carry from run to run, from and to its stored form. pack_memory()
// includes the report's updates.
void unpack_memory(BytesView memory, RunOptions& options);
Bytes pack_memory(const Report& report, const RunOptions& options);

// Whether what the test case remembers between runs has changed enough to be written to the database.
bool has_new_memory(const TestResult& result, const RunOptions& options);

}  // namespace zonewarden
