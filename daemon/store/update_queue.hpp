#pragma once

#include <deque>
#include <map>

#include "daemon/findings/zone_update.hpp"

namespace zonewarden {

// The updates that wait for the disk. However long that hangs, the queue holds a limited number of events and one
// further update for each zone, and loses no zone's latest state. Not thread-safe.
class UpdateQueue {
public:
    static constexpr std::size_t max_events = 100'000;
    static constexpr std::size_t max_recordings = 512;

    void push(ZoneUpdate update);
    // Those with events come first, in their order. The queue must not be empty.
    ZoneUpdate pop();

    bool empty() const { return size() == 0; }
    std::size_t size() const { return with_events_.size() + latest_.size(); }
    // These count all that was pushed.
    std::size_t events() const { return events_; }
    std::size_t events_dropped() const { return events_dropped_; }

private:
    std::deque<ZoneUpdate> with_events_;
    std::map<Name, ZoneUpdate> latest_;  // each is newer than the zone's updates in `with_events_`
    std::size_t events_ = 0;
    std::size_t events_dropped_ = 0;
    std::size_t recordings_ = 0;
};

}  // namespace zonewarden
