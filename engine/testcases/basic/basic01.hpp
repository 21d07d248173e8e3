// Basic01, and the tag without which a run ends early.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::basic01 {

extern const TestCase testcase;

inline constexpr Tag child_found{
    .name = "B01_CHILD_FOUND",
    .level = Level::info,
    .message = "{domain} exists as a zone.",
};

}  // namespace zonewarden::basic01
