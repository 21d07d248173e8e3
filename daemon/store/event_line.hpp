#pragma once

#include "daemon/findings/zone_update.hpp"

namespace zonewarden {

// An event as one line of JSON, without the newline. docs/events.md lists the fields.
std::string event_line(std::int64_t id, const ZoneView& zone, const Event& event);

}  // namespace zonewarden
