#pragma once

#include "engine/audit/targets.hpp"
#include "engine/check/settings.hpp"

namespace zonewarden::content05 {

// What one run looks up: those of `all` that were dangling last time, then the next few in turn.
// `all` comes from targets_of(), and `options` holds the test case's memory.
std::vector<Target> targets_due(const std::vector<Target>& all, const RunOptions& options);

}  // namespace zonewarden::content05
