// Zone02, whose failure to find an SOA record makes a run skip Zone10 and later.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::zone02 {

extern const TestCase testcase;

}  // namespace zonewarden::zone02
