#include "engine/audit/timeline.hpp"

#include <algorithm>
#include <tuple>

namespace zonewarden {

Timeline::Timeline(std::vector<Event> events, Fault fault, const CompactZone& zone) : fault_(fault) {
    times_.reserve(events.size());
    for (const Event& event : events) times_.push_back(event.time);
    std::sort(times_.begin(), times_.end());

    const auto is_longer_at_fault = [fault](const Event& left, const Event& right) {
        if (left.time != right.time) return (left.time < right.time) == (fault == Fault::from);
        return std::tie(left.owner, left.type) < std::tie(right.owner, right.type);
    };
    const std::span named = std::span(events).first(std::min(events.size(), Tally::max_examples));
    std::partial_sort(events.begin(), events.begin() + std::ssize(named), events.end(), is_longer_at_fault);
    for (const Event& event : named) examples_.push_back(zone.describe(event.owner, event.type));
}

Tally Timeline::at(WallTime now) const {
    // A signature is valid in the very seconds of its inception and its expiration.
    const auto count = fault_ == Fault::from ? std::lower_bound(times_.begin(), times_.end(), now) - times_.begin()
                                             : times_.end() - std::upper_bound(times_.begin(), times_.end(), now);
    return {static_cast<std::size_t>(count),
            {examples_.begin(), examples_.begin() + std::min(count, std::ssize(examples_))}};
}

std::optional<WallTime> Timeline::earliest() const {
    return times_.empty() ? std::nullopt : std::optional(times_.front());
}

}  // namespace zonewarden
