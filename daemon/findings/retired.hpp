#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden {

// The declarations that a stored finding names. What this release lacks gets a stand-in, which lasts as long as
// the process, so that the finding can be cleared like any other.
std::pair<const TestCase*, const Tag*> declaration_of(std::string_view testcase, std::string_view tag);
// Whether it is such a stand-in.
bool is_retired(const Tag& tag);

}  // namespace zonewarden
