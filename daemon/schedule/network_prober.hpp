#pragma once

#include "daemon/schedule/congestion_detector.hpp"
#include "engine/base/once.hpp"
#include "engine/base/task_group.hpp"
#include "engine/runner/engine.hpp"

namespace zonewarden {

// Finds out whether this host can reach the DNS over IPv4 and IPv6, and over UDP and TCP, by querying the root servers.
// Only their authoritative answer counts: servers on the local network still answer when the uplink is down, and a
// resolver answers in their place where port 53 is intercepted.
class NetworkProber {
public:
    // How well this host's network worked during a run, and so whether the run's time-outs can be blamed on the zone.
    enum class Quality : std::uint8_t {
        good,
        slow,  // a probe succeeded, but took long enough to hide a short outage
        down   // it was down, intercepted or congested for some of the run, or still is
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
    bool intercepted(Family family) const { return states_[static_cast<std::size_t>(family)].intercepted; }
    // Empty while it is not known, and unless the family is up.
    std::optional<bool> tcp_up(Family family) const;
    bool congested() const { return congestion_.congested(); }

    // Keeps a run from using what does not work now.
    void mark_blind_spots(RunOptions& options) const;
    // For a run that has just ended. If this host's network could explain a time-out or an odd reply in it, waits for
    // the probes that show whether it does.
    Task<Quality> quality_during(const Report& report, const RunOptions& options, Instant run_started);
    // The part of that for time-outs or odd replies over UDP and this family.
    Task<Quality> quality_since(Family family, Instant run_started);

private:
    struct FamilyState {
        FamilyState(NetworkProber& prober, Family which, Protocol over);

        Family family;
        Protocol protocol;
        std::optional<bool> up;
        bool intercepted = false;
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
    Task<> probe_tcp(FamilyState& state);
    void end_probe(FamilyState& state);
    Task<Quality> quality_from_probe(FamilyState& state, Instant run_started);
    bool saw_new_replies(FamilyState& state);
    Quality quality_from_replies(FamilyState& state, Instant run_started);
    void set_state(FamilyState& state, bool works, bool intercepted = false);
    void set_tcp_state(FamilyState& state, Reachability found);

    Clock& clock_;
    Engine& engine_;
    std::function<void()> on_change_;
    std::array<FamilyState, families.size()> states_;
    std::array<FamilyState, families.size()> tcp_states_;
    CongestionDetector congestion_;
    std::uint64_t queries_ = 0;
    TaskGroup probes_;
};

}  // namespace zonewarden
