#pragma once

#include "daemon/findings/recorder.hpp"
#include "daemon/findings/tracking.hpp"

// From runs to events; docs/events.md gives the rules. Nothing here reads a clock or writes a log.
namespace zonewarden {

struct DiffContext {
    const ZoneSettings& settings;
    const Profile& profile;
    const Plan& plan;
    const std::vector<ServerStatus>& servers;  // so that `ignore` can match a name with an address
    Instant now;
    WallTime wall_time;
};

// Lays one run over the confirmed findings.
std::vector<Event> apply_run(std::vector<ConfirmedFinding>& findings, Tracking& tracking, const Report& report,
                             const RunOptions& options, const DiffContext& context);

// What new settings or a new release do to the confirmed findings without a run: levels, `ignore`, `skip`.
std::vector<Event> apply_settings(std::vector<ConfirmedFinding>& findings, Tracking& tracking,
                                  const DiffContext& context);

// Whether the test case lacked a service that the monitor relies on, and so says nothing about the zone.
bool is_monitors_problem(const TestResult& result);

}  // namespace zonewarden
