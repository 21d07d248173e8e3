#pragma once

#include "engine/check/check.hpp"

// The parent's and the zone's NS sets. They are pointers so that "unknown" cannot be mistaken for "empty".
namespace zonewarden::delegation {

// Null, and the test case is skipped, if no delegation was found.
Task<const NameServers*> parent_side(Check& check);
// Null, and the test case is skipped, if every delegated server was silent on the NS query.
Task<const NameServers*> child_side(Check& check);

}  // namespace zonewarden::delegation
