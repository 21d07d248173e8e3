#include "daemon/findings/changes.hpp"

#include <algorithm>
#include <iterator>

namespace zonewarden {

Servers difference(const Servers& servers, const Servers& others) {
    Servers rest;
    std::set_difference(servers.begin(), servers.end(), others.begin(), others.end(), std::back_inserter(rest));
    return rest;
}

Event event_between(const ConfirmedFinding* before, const ConfirmedFinding* after, WallTime time) {
    if (before == nullptr) return {.time = time, .kind = EventKind::raised, .finding = *after};
    if (after == nullptr) return {.time = time, .kind = EventKind::cleared, .finding = *before};
    Event event{.time = time, .kind = EventKind::changed, .finding = *after};
    if (before->level != after->level) event.previous_level = before->level;
    const Servers earlier = before->unpack().servers();
    const Servers later = after->unpack().servers();
    event.joined = difference(later, earlier);
    event.left = difference(earlier, later);
    return event;
}

}  // namespace zonewarden
