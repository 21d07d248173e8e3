// Marks a finding that would go away if all of the parent's servers had the version that some of them have.
// A registry's servers get a change at different times, so the daemon waits before it raises such a finding.
#pragma once

#include "engine/report/finding.hpp"

namespace zonewarden {

inline constexpr std::string_view parent_lag_argument = "parent_servers_differ_in";

// `records` is "NS", "glue" or "DS".
inline Argument parent_lag(std::string_view records) { return {parent_lag_argument, records}; }

inline bool may_be_parent_lag(const Finding& finding) { return finding.argument(parent_lag_argument) != nullptr; }

}  // namespace zonewarden
