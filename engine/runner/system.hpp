#pragma once

#include "engine/check/check.hpp"

namespace zonewarden {

inline constexpr Tag cannot_continue{
    .name = "CANNOT_CONTINUE",
    .level = Level::critical,
    .message = "{domain} is not a zone with a working name server, so the other test cases did not run.",
    .why = "Resolvers cannot get an answer for any name in the zone.",
    .remedy = "See the findings of Basic01 and Basic02: renew or restore the delegation, or bring a server back.",
    .reference = "RFC 1034, section 4.2",
};

// Verifies every signature that the run fetched, and gives the report's servers their earliest expiry.
void add_signature_audit(Check& check, RunContext& run, Report& report);

// Reports the other findings of system_testcase. `ended_early`: the zone does not exist or has no working server.
void report_on_run(Check& check, RunContext& run, bool ended_early);

}  // namespace zonewarden
