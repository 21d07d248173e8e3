#pragma once

#include "engine/base/once.hpp"
#include "engine/base/task_group.hpp"
#include "engine/runner/engine.hpp"

namespace zonewarden {

// Finds out whether this host can reach the DNS over IPv4 and IPv6, by querying the root servers. Replies from other
// servers prove nothing: servers on the local network still answer when the uplink is down.
class NetworkProber {
public:
    // How well this host's network worked during a run, and so whether the run's time-outs can be blamed on the zone.
    enum class Quality : std::uint8_t {
        good,
        slow,  // a probe succeeded, but took long enough to hide a short outage
        down   // it was down for some of the run, or still is
    };

    NetworkProber(Clock& clock, Engine& engine, std::function<void()> on_change);

    // Probes each family: at start, and when there is reason to doubt.
    void probe_all();
    // Call it once a second.
    void tick(bool runs_in_progress);
    // Treats a pause of the process as an outage, because every query in flight has timed out.
    void note_pause();

    // Every family has been probed, and one works.
    bool usable() const;
    // Empty while it is not known, and if the profile turns the family off.
    std::optional<bool> up(Family family) const;
    std::array<bool, families.size()> families_down() const;

    // For a run that has just ended with time-outs over this family. Waits for a probe that starts after the run.
    Task<Quality> quality_since(Family family, Instant run_started);

private:
    struct FamilyState {
        FamilyState(NetworkProber& prober, Family which);

        Family family;
        std::optional<bool> up;
        Instant last_down = Instant::min();
        Instant last_slow_probe = Instant::min();
        Instant last_probe = Instant::min();
        std::uint64_t probes_started = 0;
        std::uint64_t probes_ended = 0;
        bool probe_again = false;
        Timer timer;
        WaitList waiters;

        // Only for a family in which no root server has an address. A reply from any server then counts as a successful
        // probe.
        std::uint64_t replies = 0;
        Instant last_reply = Instant::min();
        Instant skip_until = Instant::min();
    };

    FamilyState& state_of(Family family) { return states_[static_cast<std::size_t>(family)]; }
    bool can_probe(Family family) const;
    void request_probe(FamilyState& state);
    Task<> probe(FamilyState& state);
    bool saw_new_replies(FamilyState& state);
    Quality quality_from_replies(FamilyState& state, Instant run_started);
    void set_state(FamilyState& state, bool works);

    Clock& clock_;
    Engine& engine_;
    std::function<void()> on_change_;
    std::array<FamilyState, families.size()> states_;
    std::uint64_t queries_ = 0;
    TaskGroup probes_;
};

}  // namespace zonewarden
