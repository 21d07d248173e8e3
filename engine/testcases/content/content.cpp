#include "engine/testcases/content/content.hpp"

#include "engine/check/check.hpp"

namespace zonewarden::content {

void give_summary(RunOptions& options, const ContentSummary& summary) {
    options.memory[std::string(summary_key)] = summary.encode();
}

void give_no_summary(RunOptions& options) { options.memory[std::string(summary_key)].clear(); }

std::optional<ContentSummary> summary_for(Check& check) {
    auto summary = summary_or_error_for(check);
    if (!summary || summary->read_error.empty()) return summary;
    check.skip();
    return std::nullopt;
}

std::optional<ContentSummary> summary_or_error_for(Check& check) {
    const auto given = check.options().memory.find(summary_key);
    if (given == check.options().memory.end()) {
        check.not_applicable();
        return std::nullopt;
    }
    auto summary = ContentSummary::decode(given->second);
    if (!summary) check.skip();
    return summary;
}

bool report_faults(Check& check, const ContentSummary& summary, std::initializer_list<FaultTag> tags) {
    bool any = false;
    for (const auto& [fault, tag] : tags) {
        const auto found = summary.faults.find(fault);
        if (found == summary.faults.end()) continue;
        Arguments arguments{{"count", found->second.count}, {"examples", found->second.examples}};
        if (fault == ZoneFault::signature_expired || fault == ZoneFault::signature_expiring) {
            arguments.push_back({"expiration", summary.earliest_expiry.value_or(WallTime())});
        }
        check.report(*tag, std::move(arguments));
        any = true;
    }
    return any;
}

}  // namespace zonewarden::content
