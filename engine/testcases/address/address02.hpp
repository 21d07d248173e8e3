// Address02, and the tag that Address03 depends on.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::address02 {

extern const TestCase testcase;

inline constexpr Tag all_have_reverse{
    .name = "NAMESERVERS_IP_WITH_REVERSE",
    .level = Level::info,
    .message = "Every name server address has a PTR record.",
};

}  // namespace zonewarden::address02
