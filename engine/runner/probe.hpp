#pragma once

#include "engine/net/exchange.hpp"
#include "engine/runner/engine.hpp"

namespace zonewarden {

// Whether any root server answers over this family.
Task<Reachability> probe_root(Network& network, const Settings& settings, Family family);

}  // namespace zonewarden
