#pragma once

#include "engine/check/settings.hpp"

namespace zonewarden::chain {

// The configured anchors, else IANA's under the public root, else none.
const std::vector<Ds>& trust_anchors(const Settings& settings);

}  // namespace zonewarden::chain
