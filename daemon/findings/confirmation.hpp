#pragma once

#include "daemon/findings/tracking.hpp"

// When a change counts, and when a finding flaps.
namespace zonewarden {

// What one run saw of one finding, where that differs from the confirmed state.
struct Sighting {
    std::uint64_t observation = 0;
    bool clearing = false;
    bool transient = false;
    bool follows_serial = false;  // the observation changes when the slowest server moves on
};

// The times that the rules use, for one test case of one zone.
struct ConfirmationTimes {
    ConfirmationTimes(const ZoneSettings& settings, const TestCase& testcase);

    unsigned confirm;
    Duration recheck;
    Duration grace;     // for which a transient finding must stand still
    Duration settling;  // without a change, after which a finding's past is forgotten
};

// Counts the sighting. True if the change is confirmed; if not, the candidate is set to run `recheck` again.
bool confirms(Candidate& candidate, const Sighting& sighting, const ConfirmationTimes& times, const TestSet& recheck,
              Instant now);
// After a run that could not tell.
void postpone(Candidate& candidate, const ConfirmationTimes& times, Instant now);

// Notes a confirmed change to `state`. True if the finding keeps coming back to it.
bool starts_flapping(FlapHistory& history, std::uint64_t state, bool clearing, const ConfirmationTimes& times,
                     Instant now);
// Notes what a run saw of a flapping finding. True if it has stayed that way for long enough.
bool has_settled(FlapHistory& history, std::uint64_t state, const ConfirmationTimes& times, Instant now);

}  // namespace zonewarden
