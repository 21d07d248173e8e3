#pragma once

#include "engine/rdap/registration.hpp"

// When a registration is looked up again.
namespace zonewarden::registration_timing {

// A day; less near the expiry date, and under a status that is about to change.
std::chrono::seconds interval_for(const rdap::Registration& answer, WallTime now);

// Each domain has its own time of day, so look-ups are spread evenly and a restart moves none.
Duration time_to_next_lookup(const Name& domain, const rdap::Registration& answer, WallTime now);

// After this many failures in a row.
Duration retry_delay(unsigned failures);

// The registry has given no good answer for two days, or has never given one although it was asked.
bool is_stale(const rdap::Registration& answer, WallTime now);

}  // namespace zonewarden::registration_timing
