#include "engine/audit/timeline.hpp"

#include <algorithm>

namespace zonewarden {

void Timeline::add(WallTime time, const CompactRecord& record, const CompactZone& zone) {
    times_.push_back(time);
    const auto place =
        std::ranges::find_if(examples_, [&](const auto& example) { return is_at_fault(time, example.first); });
    if (place == examples_.end() && examples_.size() == Tally::max_examples) return;
    examples_.emplace(place, time, zone.describe(record.owner(), record.type));
    if (examples_.size() > Tally::max_examples) examples_.pop_back();
}

Tally Timeline::at(WallTime now) const {
    Tally tally;
    for (const auto& [time, name] : examples_) {
        if (is_at_fault(time, now)) tally.examples.push_back(name);
    }
    if (tally.examples.empty()) return tally;
    const auto count = std::ranges::count_if(times_, [&](WallTime time) { return is_at_fault(time, now); });
    tally.count = static_cast<std::size_t>(count);
    return tally;
}

std::optional<WallTime> Timeline::worst() const {
    return examples_.empty() ? std::nullopt : std::optional(examples_.front().first);
}

}  // namespace zonewarden
