// Syntax01, and the tag that makes a run skip Syntax04 to Syntax08.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::syntax01 {

extern const TestCase testcase;

inline constexpr Tag bad_characters{
    .name = "NON_ALLOWED_CHARS",
    .level = Level::error,
    .message = "The name {domain} has characters other than letters, digits and hyphens.",
    .why = "No host name in such a zone is valid, so browsers, mail servers and certificate issuers may refuse it.",
    .remedy = "Rename the zone. If it holds no host names, ignore this tag for it.",
    .reference = "RFC 1035, section 2.3.1; RFC 1123, section 2.1",
};

}  // namespace zonewarden::syntax01
