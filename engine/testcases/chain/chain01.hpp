// Chain01, and the tags that give the result of validating the zone.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::chain01 {

extern const TestCase testcase;

inline constexpr Tag secure{
    .name = "CHAIN_SECURE",
    .level = Level::info,
    .message = "The chain of trust leads from the root to the zone's SOA record.",
};
inline constexpr Tag insecure{
    .name = "CHAIN_INSECURE",
    .level = Level::info,
    .message = "The chain of trust ends above {domain}, since {reason}. Resolvers accept the zone unchecked.",
};
inline constexpr Tag bogus{
    .name = "CHAIN_BOGUS",
    .level = Level::error,
    .message = "The chain of trust breaks at the {rrtype} set of {domain} from {servers}: {reason}.",
    .identity = "domain rrtype",
    .why = "Validating resolvers answer SERVFAIL for every name in the zone, so that many users cannot reach it.",
    .remedy =
        "A DS set is signed by the parent of the named domain, and the other sets by that domain itself: its operator "
        "must sign again. If no key matches a DS record, bring the old key back or register the DS record of the new "
        "one. If the break is at the root, check this host's clock and the trust_anchor setting.",
    .reference = "RFC 4035, section 5",
};

}  // namespace zonewarden::chain01
