#pragma once

#include "daemon/findings/diff_state.hpp"
#include "daemon/findings/zone_update.hpp"

// Compares runs with a zone's confirmed findings and produces events; docs/events.md gives the rules. Nothing here
// reads a clock or writes a log.
namespace zonewarden {

struct DiffContext {
    const ZoneSettings& settings;
    const Profile& profile;
    const Plan& plan;
    const std::vector<ServerStatus>& servers;  // so that `ignore` can match a name with an address
    Instant now;
    WallTime wall_time;
};

// Updates the confirmed findings from one run's report, and returns the resulting events.
std::vector<Event> apply_run(std::vector<ConfirmedFinding>& findings, DiffState& diff_state, const Report& report,
                             const RunOptions& options, const DiffContext& context);

// Applies the changes that need no run: new levels, `ignore` rules, skipped test cases, and tags that this release
// lacks.
std::vector<Event> apply_settings(std::vector<ConfirmedFinding>& findings, DiffState& diff_state,
                                  const DiffContext& context);

// Whether the test case has no result because an external service, such as the AS look-up, failed.
bool helper_service_failed(const TestResult& result);

}  // namespace zonewarden
