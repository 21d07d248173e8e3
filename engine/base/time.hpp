#pragma once

#include <chrono>
#include <string>

namespace zonewarden {

using Duration = std::chrono::nanoseconds;
// Never steps, and stands still during a suspend.
using Instant = std::chrono::steady_clock::time_point;
using WallTime = std::chrono::sys_seconds;

// 2026-12-20T10:15:00Z
std::string to_text(WallTime time);

}  // namespace zonewarden
