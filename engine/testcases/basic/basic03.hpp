// Basic03, which the runner starts whenever Basic02 has run.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::basic03 {

extern const TestCase testcase;

}  // namespace zonewarden::basic03
