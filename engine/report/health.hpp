#pragma once

#include <cstdint>
#include <string_view>

namespace zonewarden {

struct Finding;

// What the users of a validating resolver experience. Apart from `unknown`, a later value is worse.
enum class Health : std::uint8_t { ok, degraded, at_risk, down, unknown };

// "at_risk"
std::string_view to_text(Health health);

// A cause is a finding with the arguments `health` and `origin`. For any other finding this is `ok`.
Health health_of(const Finding& finding);

}  // namespace zonewarden
