// Basic02, and the tag which shows that the zone has a working name server.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::basic02 {

extern const TestCase testcase;

inline constexpr Tag auth_response{
    .name = "B02_AUTH_RESPONSE_SOA",
    .level = Level::info,
    .message = "The SOA query for {domain} got an authoritative answer from {servers}.",
};

}  // namespace zonewarden::basic02
