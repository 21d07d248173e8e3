#pragma once

#include "daemon/log/log.hpp"
#include "daemon/schedule/daemon_stats.hpp"

namespace zonewarden {

// Admission control: delays new runs while queries wait for the overall rate limit, or while the network is
// congested. It also identifies the bottleneck when the monitor falls behind its intervals.
class LoadControl {
public:
    struct Sample {
        Instant now;
        EngineCounters engine;
        Duration cpu_time{};     // of the loop's thread, so far
        bool late = false;       // a run has waited for too long to start
        bool congested = false;  // this host's network loses new flows
    };

    // Call it once a second.
    void update(const Sample& sample, const PacingLimits& limits);
    // A run took longer than its interval.
    void note_overrun() { overran_ = true; }

    bool admits_run() const { return starts_left_ > 0; }
    void note_start() {
        --starts_left_;
        ++starts_;
    }
    Bottleneck bottleneck() const { return bottleneck_; }

private:
    void adapt_to_congestion(const Sample& sample);
    Bottleneck find_bottleneck() const;
    void report_bottleneck(Bottleneck cause, Instant now);

    std::optional<Sample> last_;
    std::size_t starts_left_ = 0;
    std::size_t starts_ = 0;  // since the last update
    // Runs that may start per second. Empty unless congestion has slowed them down.
    std::optional<double> start_limit_;
    double start_credit_ = 0;  // the fraction of a start that is carried over
    bool overran_ = false;
    // Exponential moving averages, per second.
    double start_rate_ = 0;
    double queries_ = 0;
    double overall_wait_ = 0;
    double per_server_wait_ = 0;
    double cpu_ = 0;

    Bottleneck bottleneck_ = Bottleneck::none;
    Instant behind_until_;
    Throttle reminders_{std::chrono::minutes(15)};
};

}  // namespace zonewarden
