// Zone08, and the tag that makes a run skip Zone09.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::zone08 {

extern const TestCase testcase;

inline constexpr Tag no_response{
    .name = "NO_RESPONSE_MX_QUERY",
    .level = Level::debug,
    .message = "No server gave an authoritative answer to the MX query.",
};

}  // namespace zonewarden::zone08
