#pragma once

#include "daemon/log/log.hpp"
#include "daemon/schedule/daemon_stats.hpp"

namespace zonewarden {

// Holds runs back while queries wait for the overall limit, and names what keeps the monitor from its intervals.
class LoadGauge {
public:
    struct Reading {
        Instant now;
        EngineCounters engine;
        Duration cpu_time{};  // of the loop's thread, so far
        bool late = false;    // a run has waited for too long to start
    };

    // Once a second.
    void update(const Reading& reading, const PacingLimits& limits);
    // A run took longer than its interval.
    void note_overrun() { overran_ = true; }

    bool admits_run() const { return starts_left_ > 0; }
    void note_start() { --starts_left_; }
    Bottleneck bottleneck() const { return bottleneck_; }

private:
    Bottleneck tightest() const;
    void announce(Bottleneck cause, Instant now);

    std::optional<Reading> last_;
    std::size_t starts_left_ = 0;
    bool overran_ = false;
    // Moving averages, for each second.
    double queries_ = 0;
    double held_overall_ = 0;
    double held_by_servers_ = 0;
    double cpu_ = 0;

    Bottleneck bottleneck_ = Bottleneck::none;
    Instant behind_until_;
    Throttle reminders_{std::chrono::minutes(15)};
};

}  // namespace zonewarden
