#include "daemon/findings/confirmation.hpp"

namespace zonewarden {
namespace {

// If consecutive runs see a fault but on different servers, it is confirmed after this many additional runs.
constexpr unsigned extra_runs_without_agreement = 2;
// The hold time is how long a transient finding, such as differing serials, must stay unchanged to be confirmed.
constexpr Duration max_hold_time = std::chrono::minutes(5);
// A transient finding that keeps changing is confirmed after this many hold times.
constexpr int hold_times_without_agreement = 12;
// Registries take up to an hour to bring a change to all of their servers.
constexpr int hold_times_for_parent_lag = 12;
constexpr int intervals_in_flap_window = 4;
// One outage in which servers fail and recover one by one enters no state more than twice, so it is not flapping.
constexpr std::ptrdiff_t repeats_to_flap = 3;
constexpr std::size_t max_flap_history = 32;

bool is_confirmed(const PendingChange& pending, const ObservedChange& change, const ConfirmationTimes& times,
                  Instant now) {
    const bool agreed = pending.agreeing >= times.confirm;
    const bool persistent = pending.runs >= times.confirm + extra_runs_without_agreement;
    if (change.parent_lag) {
        return (agreed || persistent) && now - pending.since >= hold_times_for_parent_lag * times.hold_time;
    }
    if (!change.transient) return agreed || persistent;
    return (agreed && now - pending.agreeing_since >= times.hold_time) ||
           (persistent && !change.follows_serial &&
            now - pending.since >= hold_times_without_agreement * times.hold_time);
}

}  // namespace

ConfirmationTimes::ConfirmationTimes(const ZoneSettings& settings, const TestCase& testcase)
    : confirm(settings.confirm),
      recheck(settings.recheck),
      hold_time(std::min(settings.interval_of(testcase), max_hold_time)),
      flap_window(intervals_in_flap_window * settings.interval_of(testcase)) {}

bool count_run(PendingChange& pending, const ObservedChange& change, const ConfirmationTimes& times,
               const TestSet& recheck, Instant now, bool delayed) {
    if (pending.runs++ == 0) pending.since = now;
    if (pending.agreeing == 0 || pending.fingerprint != change.fingerprint) {
        pending.fingerprint = change.fingerprint;
        pending.agreeing = 0;
        pending.agreeing_since = now;
    }
    ++pending.agreeing;
    if (!delayed && is_confirmed(pending, change, times, now)) return true;

    pending.recheck = recheck;
    schedule_recheck(pending, times, now);
    if (change.transient) pending.recheck_at = std::max(pending.recheck_at, pending.agreeing_since + times.hold_time);
    return false;
}

void schedule_recheck(PendingChange& pending, const ConfirmationTimes& times, Instant now) {
    pending.recheck_at = now + times.recheck;
    // With nothing to recheck, the change waits for the next regular run.
    if (++pending.rechecks >= times.confirm + extra_runs_without_agreement) pending.recheck = {};
}

bool starts_flapping(FlapHistory& history, std::uint64_t state, bool clearing, const ConfirmationTimes& times,
                     Instant now) {
    history.ends = now + times.flap_window;
    history.fingerprint = state;
    history.states.push_back(state);
    const bool again = std::count(history.states.begin(), history.states.end(), state) >= repeats_to_flap;
    history.flapping = !clearing && (again || history.states.size() >= max_flap_history);
    return history.flapping;
}

bool stops_flapping(FlapHistory& history, std::uint64_t state, const ConfirmationTimes& times, Instant now) {
    // The history is not stored, so after a restart the wait begins again.
    if (!history.flapping || history.fingerprint != state) {
        history.flapping = true;
        history.fingerprint = state;
        history.ends = now + times.flap_window;
    }
    if (now < history.ends) return false;
    history.flapping = false;
    return true;
}

}  // namespace zonewarden
