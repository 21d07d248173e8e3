#pragma once

#include "engine/base/time.hpp"
#include "engine/zonefile/compact_zone.hpp"

namespace zonewarden {

// The times at which something happens to each of a zone's RRsets, with the names of a few. It tells how many
// signatures have expired by a later time without the zone being read again.
class Timeline {
public:
    // Whether an RRset is at fault from its time on, or until its time.
    enum class Fault : std::uint8_t { from, until };

    explicit Timeline(Fault fault) : fault_(fault) {}

    void reserve(std::size_t rrsets) { times_.reserve(rrsets); }
    // `record` is one of the RRset's. Of RRsets with equal times, the first ones become the examples.
    void add(WallTime time, const CompactRecord& record, const CompactZone& zone);

    // The RRsets that are at fault at this time.
    Tally at(WallTime now) const;
    // The time of the RRset that is at fault for longest.
    std::optional<WallTime> worst() const;

private:
    // A signature is valid in the very seconds of its inception and its expiration.
    bool is_at_fault(WallTime time, WallTime now) const { return fault_ == Fault::from ? time < now : time > now; }

    Fault fault_;
    std::vector<WallTime> times_;
    std::vector<std::pair<WallTime, std::string>> examples_;  // the worst first
};

}  // namespace zonewarden
