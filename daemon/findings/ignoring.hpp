#pragma once

#include "daemon/findings/diff.hpp"

// Applies `ignore`, and keeps track of what it took out; see Tracking::hidden.
namespace zonewarden {

using Marks = std::vector<std::uint64_t>;

// ZoneSettings::apply_ignore(), which also adds what it takes out to `hidden`.
bool survives_ignore(Finding& finding, const DiffContext& context, Marks& hidden);
// Whether the finding, or one of the servers that have `joined` it, was hidden.
bool was_hidden(const Finding& finding, const Servers& joined, const Marks& hidden);
void forget_hidden(const TestCase& testcase, Marks& hidden);

}  // namespace zonewarden
