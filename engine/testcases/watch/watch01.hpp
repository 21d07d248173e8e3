// Watch01, and its tags for a delegation that differs from the configured one.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::watch01 {

extern const TestCase testcase;

inline constexpr std::string_view why_changed =
    "Whoever can change the delegation controls the domain. If nobody planned this, the account at the registrar "
    "may have been taken over, or the domain may have lapsed.";
inline constexpr std::string_view confirm_expectation =
    "If it was planned, update `expect` in the configuration. Otherwise restore the records at the registrar at "
    "once, and change the account's credentials.";
inline constexpr std::string_view reference = "RFC 1034, section 4.2.2";

inline constexpr Tag unexpected_ns{
    .name = "W01_UNEXPECTED_NS",
    .level = Level::error,
    .message = "The NS query to the parent's {servers} gets [{found}], but [{expected}] is expected.",
    .identity = "found",
    .why = why_changed,
    .remedy = confirm_expectation,
    .reference = reference,
};
inline constexpr Tag unexpected_ds{
    .name = "W01_UNEXPECTED_DS",
    .level = Level::error,
    .message = "The DS query to the parent's {servers} gets [{found}], but [{expected}] is expected.",
    .identity = "found",
    .why = why_changed,
    .remedy = confirm_expectation,
    .reference = "RFC 4035, section 2.4",
};

}  // namespace zonewarden::watch01
