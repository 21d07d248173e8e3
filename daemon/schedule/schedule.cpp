#include "daemon/schedule/schedule.hpp"

#include <tuple>

namespace zonewarden {
namespace {

// Slow zones leave this part of the slots to the others.
constexpr std::size_t reserved_for_fast_zones = 4;
constexpr int late_part_of_interval = 10;
// Runs that start together share their system calls' wake-ups and warm the processor's caches for each other.
constexpr Duration phase_grain = std::chrono::milliseconds(200);
constexpr int min_phases = 64;
constexpr Duration never_late_below = std::chrono::seconds(1);

}  // namespace

bool Schedule::Sooner::operator()(const ScheduleEntry* left, const ScheduleEntry* right) const {
    return std::tie(left->key_, left->phase, left) < std::tie(right->key_, right->phase, right);
}

Schedule::Schedule(Instant start, WallTime wall_time)
    : epoch_(wall_time.time_since_epoch() - start.time_since_epoch()), lag_from_(start) {}

// One phase serves all of a zone's intervals, so those that divide each other share a run.
Instant Schedule::next_slot(const ScheduleEntry& entry, Duration interval) const {
    Duration phase(static_cast<Duration::rep>(entry.phase % static_cast<std::uint64_t>(interval.count())));
    phase -= phase % std::min(phase_grain, interval / min_phases);
    const Duration position = (entry.served.time_since_epoch() + epoch_ - phase) % interval;
    return entry.served + interval - ((position + interval) % interval);
}

Schedule::Line& Schedule::line_of(const ScheduleEntry& entry) {
    if (entry.stage_ == ScheduleEntry::Stage::urgent) return urgent_;
    Lane& lane = lanes_[entry.in_slow_lane_ ? 1 : 0];
    return entry.stage_ == ScheduleEntry::Stage::early ? lane.early : lane.timed;
}

void Schedule::enter(ScheduleEntry& entry, Instant now) {
    using Stage = ScheduleEntry::Stage;
    if (entry.plan->enabled.empty()) return;
    Instant due = entry.recheck.empty() ? Instant::max() : entry.recheck_at;
    for (const Plan::Group& group : entry.plan->groups) due = std::min(due, next_slot(entry, group.interval));

    entry.key_ = entry.asked_for ? now : std::max(due, now);
    entry.in_slow_lane_ = entry.slow;
    entry.stage_ = entry.soon.empty() ? Stage::timed : Stage::early;
    if (entry.asked_for) entry.stage_ = Stage::urgent;
    line_of(entry).insert(&entry);
}

void Schedule::withdraw(ScheduleEntry& entry) {
    if (entry.stage_ == ScheduleEntry::Stage::running) {
        --lanes_[entry.in_slow_lane_ ? 1 : 0].running;
    } else if (entry.stage_ != ScheduleEntry::Stage::outside) {
        line_of(entry).erase(&entry);
    }
    entry.stage_ = ScheduleEntry::Stage::outside;
}

bool Schedule::has_room(const Lane& lane) const {
    if (running() >= concurrency_) return false;
    const std::size_t reserved = (concurrency_ + reserved_for_fast_zones - 1) / reserved_for_fast_zones;
    return &lane == lanes_.data() || lane.running < std::max<std::size_t>(1, concurrency_ - reserved);
}

ScheduleEntry* Schedule::most_pressing(Instant now) const {
    if (running() < concurrency_ && !urgent_.empty()) return *urgent_.begin();
    ScheduleEntry* best = nullptr;
    const auto offer = [&best](ScheduleEntry* other) {
        if (best == nullptr || Sooner()(other, best)) best = other;
    };
    for (const Lane& lane : lanes_) {
        if (!has_room(lane)) continue;
        for (const Line* line : {&lane.early, &lane.timed}) {
            if (!line->empty() && (*line->begin())->key_ <= now) offer(*line->begin());
        }
    }
    // Spare room goes to the zone whose regular run is farthest off. The others may not need an early one at all.
    for (const Lane& lane : lanes_) {
        if (best == nullptr && has_room(lane) && !lane.early.empty()) best = *lane.early.rbegin();
    }
    return best;
}

Duration Schedule::lag_of(const ScheduleEntry& entry, Instant now) const {
    return std::max(now - std::max(entry.key_, lag_from_), Duration::zero());
}

std::optional<Schedule::DueTests> Schedule::start_next(Instant now) {
    ScheduleEntry* next = most_pressing(now);
    if (next == nullptr) return std::nullopt;
    withdraw(*next);
    next->stage_ = ScheduleEntry::Stage::running;
    ++lanes_[next->in_slow_lane_ ? 1 : 0].running;

    DueTests turn{next, std::exchange(next->soon, {}), lag_of(*next, now), std::exchange(next->asked_for, false)};
    if (turn.asked_for) turn.due = next->plan->enabled;
    if (next->recheck_at <= now) turn.due = turn.due | std::exchange(next->recheck, {});
    for (const Plan::Group& group : next->plan->groups) {
        if (next_slot(*next, group.interval) <= now) turn.due = turn.due | group.testcases;
    }
    turn.due = turn.due & next->plan->enabled;
    next->served = now;
    return turn;
}

std::optional<Instant> Schedule::next_start(Instant now) const {
    if (most_pressing(now) != nullptr) return now;
    std::optional<Instant> soonest;
    for (const Lane& lane : lanes_) {
        if (!has_room(lane) || lane.timed.empty()) continue;
        soonest = std::min(soonest.value_or(Instant::max()), (*lane.timed.begin())->key_);
    }
    return soonest;
}

Schedule::Backlog Schedule::backlog(Instant now) const {
    Backlog result{.waiting = urgent_.size()};
    for (const Lane& lane : lanes_) {
        result.waiting += lane.early.size();
        for (auto each = lane.timed.begin(); each != lane.timed.end() && (*each)->key_ <= now; ++each) ++result.waiting;
        for (const Line* line : {&lane.timed, &lane.early}) {
            if (line->empty()) continue;
            const ScheduleEntry& first = **line->begin();
            const Duration lag = lag_of(first, now);
            const Duration allowed = first.plan->groups.front().interval / late_part_of_interval;
            result.lag = std::max(result.lag, lag);
            result.late = result.late || lag > std::max(allowed, never_late_below);
        }
    }
    return result;
}

}  // namespace zonewarden
