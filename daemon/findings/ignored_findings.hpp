#pragma once

#include "daemon/findings/diff.hpp"

// Applies a zone's `ignore` rules and remembers what they removed, so that an event can be attributed to a rule's end.
namespace zonewarden {

using IgnoredHashes = std::vector<std::uint64_t>;

// Removes ignored servers from the finding, and adds what it removes to `ignored`. False if the whole finding is
// ignored.
bool apply_ignore_rules(Finding& finding, const DiffContext& context, IgnoredHashes& ignored);
// Whether all the `joined` servers were ignored before or, if there are none, the finding as a whole.
bool was_ignored(const Finding& finding, const Servers& joined, const IgnoredHashes& ignored);
void forget_ignored(const TestCase& testcase, IgnoredHashes& ignored);

}  // namespace zonewarden
