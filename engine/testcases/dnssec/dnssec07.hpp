// DNSSEC07, and the tags that tell the other DNSSEC test cases that the zone is unsigned.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::dnssec07 {

extern const TestCase testcase;

inline constexpr std::string_view why_sign =
    "Without signatures, a resolver cannot tell the zone's answers from forged ones.";
inline constexpr std::string_view reference = "RFC 4035, sections 2 and 5";
inline constexpr Tag not_signed{
    .name = "DS07_NOT_SIGNED",
    .level = Level::warning,
    .message = "No server answered the DNSKEY query with a signed set of keys.",
    .why = why_sign,
    .remedy = "Turn on DNSSEC signing, or ignore this tag if the zone is meant to be unsigned.",
    .reference = reference,
    .nature = Nature::advice,
};
inline constexpr Tag not_signed_on_server{
    .name = "DS07_NOT_SIGNED_ON_SERVER",
    .level = Level::warning,
    .message = "The DNSKEY query got no signed set of keys from {servers}.",
    .why = why_sign,
    .remedy = "Serve the signed zone from these servers, or ignore this tag if the zone is meant to be unsigned.",
    .reference = reference,
    .nature = Nature::advice,
};

}  // namespace zonewarden::dnssec07
