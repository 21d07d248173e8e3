#pragma once

#include "engine/check/check.hpp"

// When the test cases about the zone's records run, and the SOA fields that they read.
namespace zonewarden::syntax {

inline constexpr Tag no_soa_at_all{
    .name = "NO_RESPONSE_SOA_QUERY",
    .level = Level::debug,
    .message = "No server answered the SOA query with the zone's SOA record.",
};

// False, and the test case is skipped, if Syntax01 rejected the zone's name: the names within it would fail too.
Task<bool> zone_name_passed(Check& check);

// The distinct values of a field on all the servers. If there is none, that is reported and the test case is skipped.
Task<Names> soa_names(Check& check, Name Soa::* field);

}  // namespace zonewarden::syntax
