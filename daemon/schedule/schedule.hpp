#pragma once

#include <initializer_list>
#include <set>

#include "daemon/findings/plan.hpp"

namespace zonewarden {

// A zone's scheduling state. Change it only between Schedule::remove() and Schedule::add().
struct ScheduleEntry {
    std::shared_ptr<const Plan> plan;
    std::uint64_t phase = 0;  // hash that sets the zone's offset within each interval
    Instant last_start;       // regular runs due up to this time have been started
    TestSet asap;             // to run when a slot is free, at the latest with the next regular run
    TestSet recheck;          // to run again at `recheck_at`, to confirm a change
    Instant recheck_at;
    bool requested = false;  // the operator asked for a run, which goes ahead of all others
    bool urgent = false;     // `asap` is due now, and it and `recheck` go ahead of regular runs
    bool slow = false;       // its runs take long, usually because of time-outs

private:
    friend class Schedule;
    enum class Stage : std::uint8_t { removed, timed, asap, urgent, requested, running };

    Stage stage_ = Stage::removed;
    bool in_slow_pool_ = false;
    Instant due_at_;
};

// Decides which zone runs next, earliest due time first. Each run occupies one of a limited number of slots. It reads
// no clock.
class Schedule {
public:
    struct DueTests {
        ScheduleEntry* entry = nullptr;
        TestSet testcases;
        Duration lag{};
        bool requested = false;
        // If only the intervals call for this run: the index of the longest one among the plan's groups.
        std::optional<std::size_t> regular_group;
    };
    struct Backlog {
        std::size_t waiting = 0;
        Duration lag{};     // of the run that has waited longest
        bool late = false;  // by more than a tenth of its interval
    };

    // `wall_time` is the wall clock at `start`. Offsets are aligned to it, so they survive a restart; later steps of
    // the wall clock have no effect.
    Schedule(Instant start, WallTime wall_time);

    void set_concurrency(std::size_t runs) { concurrency_ = runs; }
    // Lag before `now` is not counted. Used during a network outage, which says nothing about capacity.
    void reset_lag(Instant now) { lag_from_ = now; }

    void add(ScheduleEntry& entry, Instant now);
    // Removes the entry from its queue or, if it is running, frees its slot.
    void remove(ScheduleEntry& entry);

    // Gives a slot to the next run that is due, if one is free.
    std::optional<DueTests> start_next(Instant now);
    // When start_next() will next return a run, unless a slot is freed before then.
    std::optional<Instant> next_start(Instant now) const;

    std::size_t running() const { return pools_[0].running + pools_[1].running; }
    Backlog backlog(Instant now) const;

private:
    struct ByDueTime {
        bool operator()(const ScheduleEntry* left, const ScheduleEntry* right) const;
    };
    using EntryQueue = std::set<ScheduleEntry*, ByDueTime>;
    // Fast and slow zones are queued separately, so that slow zones cannot take all the slots.
    struct Pool {
        EntryQueue timed;   // ordered by due time
        EntryQueue asap;    // entries with `asap` test cases, ordered by when they are due anyway
        EntryQueue urgent;  // ordered by due time
        std::size_t running = 0;
    };

    Instant next_regular_run(const ScheduleEntry& entry, Duration interval) const;
    EntryQueue& queue_of(const ScheduleEntry& entry);
    bool has_free_slot(const Pool& pool) const;
    ScheduleEntry* earliest_due(std::initializer_list<EntryQueue Pool::*> queues, Instant now) const;
    ScheduleEntry* next_to_run(Instant now) const;
    Duration lag_of(const ScheduleEntry& entry, Instant now) const;

    Duration epoch_;  // added to an Instant, gives the time since 1970
    std::size_t concurrency_ = 1;
    Instant lag_from_;
    bool last_was_urgent_ = false;
    EntryQueue requested_;
    std::array<Pool, 2> pools_;  // [0] fast zones, [1] slow zones
};

}  // namespace zonewarden
