#pragma once

#include "engine/audit/summary.hpp"
#include "engine/check/settings.hpp"

// A zone is read and audited outside the run, since that can take minutes. The Content test cases report the result.
namespace zonewarden::content {

// The result goes with the run's earlier observations, under this key, so a recording holds it too.
inline constexpr std::string_view summary_key = "Content";

void give_summary(RunOptions& options, const ContentSummary& summary);
// For a zone that is still being read: its Content test cases are skipped.
void give_no_summary(RunOptions& options);

// Nothing if the run has no content to examine; the test case is then marked so, and only has to return.
std::optional<ContentSummary> summary_for(Check& check);
// The same, but a summary that holds only a `read_error` is returned too.
std::optional<ContentSummary> summary_or_error_for(Check& check);

struct FaultTag {
    ZoneFault fault;
    const Tag* tag;
};
// One finding for each of these faults that the zone has, with `count` and `examples`. True if there was any.
bool report_faults(Check& check, const ContentSummary& summary, std::initializer_list<FaultTag> tags);

}  // namespace zonewarden::content
