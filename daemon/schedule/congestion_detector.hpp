#pragma once

#include <array>
#include <deque>

#include "engine/base/once.hpp"
#include "engine/base/task_group.hpp"
#include "engine/runner/engine.hpp"

namespace zonewarden {

// Notices that this host's network works but loses most new flows, as it does when a NAT or conntrack table is full.
//
// Several servers then stop answering together. So they do when a large provider fails, and addresses do not show who
// runs them. A burst of queries to a root server, which is unrelated to any provider, tells the two apart.
class CongestionDetector {
public:
    CongestionDetector(Clock& clock, Engine& engine) : clock_(clock), engine_(engine) {}

    // Call it once a second.
    void tick();
    bool congested() const { return congested_; }
    // Whether it may have been congested at some time since `start`. Waits for a test that is due or under way.
    Task<bool> was_congested_since(Instant start);

private:
    using Stalls = std::array<std::uint64_t, families.size()>;

    void look_for_stalls();
    Task<> test();

    Clock& clock_;
    Engine& engine_;
    std::deque<Stalls> recent_;  // the engine's counters at each of the last ticks
    std::array<bool, families.size()> suspected_{};
    bool testing_ = false;
    bool congested_ = false;
    Instant last_test_ = Instant::min();
    Instant last_failed_test_ = Instant::min();
    Instant last_doubt_ = Instant::min();
    WaitList waiters_;
    TaskGroup tests_;
};

}  // namespace zonewarden
