#pragma once

#include "engine/check/check.hpp"

namespace zonewarden::basic {

inline constexpr Tag ipv4_enabled{
    .name = "IPV4_ENABLED",
    .level = Level::debug,
    .message = "{ns}/{address} is sent the {rrtype} query over IPv4.",
    .identity = "ns address rrtype",
};
inline constexpr Tag ipv6_enabled{
    .name = "IPV6_ENABLED",
    .level = Level::debug,
    .message = "{ns}/{address} is sent the {rrtype} query over IPv6.",
    .identity = "ns address rrtype",
};

inline void report_asked(Check& check, const Server& server, RrType type) {
    const Tag& tag = server.address.family() == Family::ipv4 ? ipv4_enabled : ipv6_enabled;
    if (check.wants(tag)) check.report(tag, server, {{"rrtype", type}});
}

}  // namespace zonewarden::basic
