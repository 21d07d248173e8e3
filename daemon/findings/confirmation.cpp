#include "daemon/findings/confirmation.hpp"

namespace zonewarden {
namespace {

// A fault that names other servers at each run is still a fault. It counts after this many runs more.
constexpr unsigned extra_runs_without_agreement = 2;
constexpr Duration max_transient_grace = std::chrono::minutes(5);
// A transient finding that never stands still counts after this many times the grace.
constexpr int graces_without_agreement = 12;
constexpr int intervals_to_settle = 4;
// An outage that takes the servers one by one and gives them back enters no state more than twice.
constexpr std::ptrdiff_t entries_to_flap = 3;
constexpr std::size_t max_flap_history = 32;

bool is_enough(const Candidate& candidate, const Sighting& sighting, const ConfirmationTimes& times, Instant now) {
    const bool agreed = candidate.agreeing >= times.confirm;
    const bool persistent = candidate.runs >= times.confirm + extra_runs_without_agreement;
    if (!sighting.transient) return agreed || persistent;
    return (agreed && now - candidate.agreeing_since >= times.grace) ||
           (persistent && !sighting.follows_serial && now - candidate.since >= graces_without_agreement * times.grace);
}

}  // namespace

ConfirmationTimes::ConfirmationTimes(const ZoneSettings& settings, const TestCase& testcase)
    : confirm(settings.confirm),
      recheck(settings.recheck),
      grace(std::min(settings.interval_of(testcase), max_transient_grace)),
      settling(intervals_to_settle * settings.interval_of(testcase)) {}

bool confirms(Candidate& candidate, const Sighting& sighting, const ConfirmationTimes& times, const TestSet& recheck,
              Instant now) {
    if (candidate.runs++ == 0) candidate.since = now;
    if (candidate.agreeing == 0 || candidate.observation != sighting.observation) {
        candidate.observation = sighting.observation;
        candidate.agreeing = 0;
        candidate.agreeing_since = now;
    }
    ++candidate.agreeing;
    if (is_enough(candidate, sighting, times, now)) return true;

    candidate.recheck = recheck;
    postpone(candidate, times, now);
    if (sighting.transient)
        candidate.recheck_at = std::max(candidate.recheck_at, candidate.agreeing_since + times.grace);
    return false;
}

void postpone(Candidate& candidate, const ConfirmationTimes& times, Instant now) {
    candidate.recheck_at = now + times.recheck;
    if (++candidate.rechecks >= times.confirm + extra_runs_without_agreement) candidate.recheck = {};
}

bool starts_flapping(FlapHistory& history, std::uint64_t state, bool clearing, const ConfirmationTimes& times,
                     Instant now) {
    history.ends = now + times.settling;
    history.observation = state;
    history.states.push_back(state);
    const bool again = std::count(history.states.begin(), history.states.end(), state) >= entries_to_flap;
    history.flapping = !clearing && (again || history.states.size() >= max_flap_history);
    return history.flapping;
}

bool has_settled(FlapHistory& history, std::uint64_t state, const ConfirmationTimes& times, Instant now) {
    // After a restart the streak is new, and the wait starts again.
    if (!history.flapping || history.observation != state) {
        history.flapping = true;
        history.observation = state;
        history.ends = now + times.settling;
    }
    if (now < history.ends) return false;
    history.flapping = false;
    return true;
}

}  // namespace zonewarden
