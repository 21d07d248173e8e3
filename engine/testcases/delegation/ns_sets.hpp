#pragma once

#include "engine/check/check.hpp"

// The two NS sets, where they are known. An empty set is otherwise easy to mistake for a set without names.
namespace zonewarden::delegation {

// Null, and the test case is skipped, if no delegation was found.
Task<const NameServers*> parent_side(Check& check);
// Null, and the test case is skipped, if every delegated server was silent on the NS query.
Task<const NameServers*> child_side(Check& check);

}  // namespace zonewarden::delegation
