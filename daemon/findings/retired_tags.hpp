#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden {

// Looks up the test case and tag of a stored finding. If this release no longer has them, returns placeholders that
// live as long as the process, so that the finding can be cleared like any other.
std::pair<const TestCase*, const Tag*> declaration_of(std::string_view testcase, std::string_view tag);
// Whether the tag is such a placeholder.
bool is_retired(const Tag& tag);

}  // namespace zonewarden
