#pragma once

#include "daemon/schedule/fair_queue.hpp"
#include "engine/base/task_group.hpp"
#include "engine/runner/pulse_baseline.hpp"

namespace zonewarden {

// A zone's state for pulses. It is linked into at most one of the PulseScheduler's queues.
struct PulseEntry : Link {
    // Ends the pulse in progress and leaves all queues.
    void stop_pulses() {
        unlink();
        pulse.cancel();
        permit.reset();
    }
    void set_baseline(PulseBaseline renewed) {
        if (renewed.zone_is_down() != baseline.zone_is_down()) extra_runs_paid_until = {};
        baseline = std::move(renewed);
    }

    PulseBaseline baseline;
    Duration pulse_period{};  // zero if it has no pulses
    Instant pulse_started;
    Instant extra_runs_paid_until;  // a token bucket, kept as the time at which it will be full again
    std::uint32_t pulse_turn = 0;
    FairQueue<PulseEntry>::Permit permit;  // for the pulse in progress, or for the run that it asked for
    TaskGroup pulse;                       // holds at most one task
};

// The form in which the database keeps a baseline. Damaged input gives an empty one.
Bytes pack_baseline(const PulseBaseline& baseline);
PulseBaseline unpack_baseline(BytesView packed);

}  // namespace zonewarden
