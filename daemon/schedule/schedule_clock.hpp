#pragma once

#include "engine/net/clock.hpp"

namespace zonewarden {

// Monotonic time minus the time for which the process was paused (SIGSTOP, a frozen virtual machine). With the plain
// clock, every run that fell due during a pause would start at once.
class ScheduleClock {
public:
    explicit ScheduleClock(Clock& clock) : clock_(clock) {}

    Instant now() const { return clock_.now() - paused_; }
    WallTime wall_time() const { return clock_.wall_time(); }
    // Converts a time of this clock to one of the plain clock, for timers.
    Instant to_monotonic(Instant time) const { return time + paused_; }
    void add_pause(Duration pause) { paused_ += pause; }

private:
    Clock& clock_;
    Duration paused_{};
};

}  // namespace zonewarden
