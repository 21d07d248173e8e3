#pragma once

#include "engine/base/once.hpp"
#include "engine/base/task_group.hpp"
#include "engine/runner/engine.hpp"

namespace zonewarden {

// Finds out whether the monitor itself can reach the DNS, over each address family, by asking the root servers.
// Replies from other servers are not enough: those next door still answer when the uplink is gone.
class NetworkWatch {
public:
    // What silence in a run is worth.
    enum class Verdict : std::uint8_t {
        sound,
        shaky,     // the network worked, but slowly enough to hide a short outage
        worthless  // it was down for some of the run, or still is
    };

    NetworkWatch(Clock& clock, Engine& engine, std::function<void()> on_change);

    // Probes each family: at start, and when there is reason to doubt.
    void probe_all();
    // Once a second.
    void tick(bool runs_in_progress);
    // The process stood still, so that whatever was waiting for a reply has timed out.
    void note_stall();

    // Every family has been probed, and one works.
    bool usable() const;
    // Empty while it is not known, and if the profile turns the family off.
    std::optional<bool> up(Family family) const;
    std::array<bool, families.size()> blind() const;

    // For a run that has just ended with silence over this family. Waits for a probe that starts after it.
    Task<Verdict> judge_silence(Family family, Instant run_started);

private:
    struct Path {
        Path(NetworkWatch& watch, Family which);

        Family family;
        std::optional<bool> up;
        Instant down_until = Instant::min();
        Instant shaky_until = Instant::min();
        Instant last_probe = Instant::min();
        std::uint64_t probes_started = 0;
        std::uint64_t probes_ended = 0;
        bool wanted_again = false;
        Timer timer;
        WaitList waiters;

        // Only for a family in which no root server has an address, so that any reply must serve as evidence.
        std::uint64_t replies = 0;
        Instant last_reply = Instant::min();
        Instant blind_until = Instant::min();
    };

    Path& path_of(Family family) { return paths_[static_cast<std::size_t>(family)]; }
    bool can_probe(Family family) const;
    void want_probe(Path& path);
    Task<> probe(Path& path);
    bool saw_new_replies(Path& path);
    Verdict judge_by_replies(Path& path, Instant run_started);
    void set_up(Path& path, bool works);

    Clock& clock_;
    Engine& engine_;
    std::function<void()> on_change_;
    std::array<Path, families.size()> paths_;
    std::uint64_t queries_ = 0;
    TaskGroup probes_;
};

}  // namespace zonewarden
