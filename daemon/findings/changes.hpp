#pragma once

#include "daemon/findings/zone_update.hpp"

namespace zonewarden {

// The `servers` that are not among `others`. Both are sorted.
Servers difference(const Servers& servers, const Servers& others);

// One of `before` and `after` may be null.
Event event_between(const ConfirmedFinding* before, const ConfirmedFinding* after, WallTime time);

}  // namespace zonewarden
