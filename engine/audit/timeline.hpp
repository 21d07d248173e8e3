#pragma once

#include "engine/base/time.hpp"
#include "engine/zonefile/compact_zone.hpp"

namespace zonewarden {

// The times at which something happens to each of a zone's RRsets, with the names of a few. It tells how many
// signatures have expired by a later time without the zone being read again.
class Timeline {
public:
    struct Event {
        WallTime time;
        NameKey owner;
        RrType type;
    };
    // Whether an RRset is at fault from its time on, or until its time.
    enum class Fault : std::uint8_t { from, until };

    Timeline() = default;
    Timeline(std::vector<Event> events, Fault fault, const CompactZone& zone);

    // The RRsets that are at fault at this time.
    Tally at(WallTime now) const;
    std::optional<WallTime> earliest() const;

private:
    Fault fault_ = Fault::from;
    std::vector<WallTime> times_;        // sorted
    std::vector<std::string> examples_;  // those that are at fault for longest
};

}  // namespace zonewarden
