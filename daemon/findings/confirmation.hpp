#pragma once

#include "daemon/findings/diff_state.hpp"

// The rules for confirming a change to a finding, and for detecting that a finding flaps.
namespace zonewarden {

// A difference between one run's result and the confirmed state of a finding.
struct ObservedChange {
    // Two runs agree if their fingerprints are equal.
    std::uint64_t fingerprint = 0;
    bool clearing = false;
    bool transient = false;
    bool follows_serial = false;  // the fingerprint changes when the oldest SOA serial advances
    bool parent_lag = false;      // a new finding that may end once a change has reached all of the parent's servers
};

// The confirmation settings for one test case of one zone.
struct ConfirmationTimes {
    ConfirmationTimes(const ZoneSettings& settings, const TestCase& testcase);

    unsigned confirm;
    Duration recheck;
    Duration hold_time;    // how long a transient finding must stay unchanged to be confirmed
    Duration flap_window;  // changes further apart than this do not count as flapping
};

// Counts one more run that saw the change. Returns true if that confirms it; otherwise schedules the test cases in
// `recheck` to run again. A change that is `delayed` is not confirmed yet, however many runs agree.
bool count_run(PendingChange& pending, const ObservedChange& change, const ConfirmationTimes& times,
               const TestSet& recheck, Instant now, bool delayed);
// Sets the time of the next recheck. After too many rechecks, the change waits for the regular schedule instead.
void schedule_recheck(PendingChange& pending, const ConfirmationTimes& times, Instant now);

// Records a confirmed change to `state`. Returns true if the finding has now entered that state often enough to flap.
bool starts_flapping(FlapHistory& history, std::uint64_t state, bool clearing, const ConfirmationTimes& times,
                     Instant now);
// Records the state in which a run saw a flapping finding. Returns true once it has kept it for the flap window.
bool stops_flapping(FlapHistory& history, std::uint64_t state, const ConfirmationTimes& times, Instant now);

}  // namespace zonewarden
