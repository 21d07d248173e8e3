#pragma once

#include "engine/dns/address.hpp"
#include "engine/report/tag.hpp"

// The tags that any test case can report.
namespace zonewarden::common {

inline constexpr Tag test_case_start{
    .name = "TEST_CASE_START",
    .level = Level::debug,
    .message = "{testcase} starts.",
};
inline constexpr Tag test_case_end{
    .name = "TEST_CASE_END",
    .level = Level::debug,
    .message = "{testcase} is done.",
};
inline constexpr Tag ipv4_disabled{
    .name = "IPV4_DISABLED",
    .level = Level::debug,
    .message = "IPv4 is off, so {ns}/{address} was not sent the {rrtype} query.",
    .identity = "ns address rrtype",
};
inline constexpr Tag ipv6_disabled{
    .name = "IPV6_DISABLED",
    .level = Level::debug,
    .message = "IPv6 is off, so {ns}/{address} was not sent the {rrtype} query.",
    .identity = "ns address rrtype",
};

constexpr const Tag& disabled(Family family) { return family == Family::ipv4 ? ipv4_disabled : ipv6_disabled; }

}  // namespace zonewarden::common
