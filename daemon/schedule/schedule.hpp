#pragma once

#include <set>

#include "daemon/findings/plan.hpp"

namespace zonewarden {

// A zone's place in the schedule. Change it only between Schedule::withdraw() and Schedule::enter().
struct ScheduleEntry {
    std::shared_ptr<const Plan> plan;
    std::uint64_t phase = 0;  // spreads the zones over each interval
    Instant served;           // every regular run up to here has been started
    TestSet soon;             // to run when there is room, at the latest with the next regular run
    TestSet recheck;
    Instant recheck_at;
    bool asked_for = false;  // by the operator, so ahead of everything else
    bool slow = false;       // its last run was

private:
    friend class Schedule;
    enum class Stage : std::uint8_t { outside, timed, early, urgent, running };

    Stage stage_ = Stage::outside;
    bool in_slow_lane_ = false;
    Instant key_;
};

// Decides which zone runs next, earliest first. It reads no clock.
class Schedule {
public:
    struct DueTests {
        ScheduleEntry* entry = nullptr;
        TestSet due;
        Duration lag{};
        bool asked_for = false;
    };
    struct Backlog {
        std::size_t waiting = 0;
        Duration lag{};     // of the run that has waited longest
        bool late = false;  // by more than a tenth of its interval
    };

    // With the wall clock at `start`, a zone keeps its phase across restarts. Later steps of that clock do not matter.
    Schedule(Instant start, WallTime wall_time);

    void set_concurrency(std::size_t runs) { concurrency_ = runs; }
    // Lag counts from here at the earliest: waiting for the network says nothing about capacity.
    void forgive_lag(Instant now) { lag_from_ = now; }

    void enter(ScheduleEntry& entry, Instant now);
    // Takes it out of the queue, or frees the slot of its run.
    void withdraw(ScheduleEntry& entry);

    // Gives a slot to the most pressing run that is due, if there is room.
    std::optional<DueTests> start_next(Instant now);
    // When start_next() has something, if no slot is freed before.
    std::optional<Instant> next_start(Instant now) const;

    std::size_t running() const { return lanes_[0].running + lanes_[1].running; }
    Backlog backlog(Instant now) const;

private:
    struct Sooner {
        bool operator()(const ScheduleEntry* left, const ScheduleEntry* right) const;
    };
    using Line = std::set<ScheduleEntry*, Sooner>;
    struct Lane {
        Line timed;  // by when they are due
        Line early;  // may start now; by their next regular run
        std::size_t running = 0;
    };

    Instant next_slot(const ScheduleEntry& entry, Duration interval) const;
    Line& line_of(const ScheduleEntry& entry);
    bool has_room(const Lane& lane) const;
    ScheduleEntry* most_pressing(Instant now) const;
    Duration lag_of(const ScheduleEntry& entry, Instant now) const;

    Duration epoch_;  // added to an Instant, gives the time since 1970
    std::size_t concurrency_ = 1;
    Instant lag_from_;
    Line urgent_;
    std::array<Lane, 2> lanes_;  // the second is for slow zones
};

}  // namespace zonewarden
