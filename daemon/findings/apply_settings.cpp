// The changes to a zone's findings that need no run.
#include "daemon/findings/causes.hpp"
#include "daemon/findings/changes.hpp"
#include "daemon/findings/diff.hpp"
#include "daemon/findings/ignored_findings.hpp"
#include "daemon/findings/retired_tags.hpp"
#include "engine/runner/catalogue.hpp"
#include "engine/runner/system.hpp"

namespace zonewarden {
namespace {

// Returns the finding under the new settings, or nothing if they clear it. Sets `reason` to what caused the difference.
std::optional<ConfirmedFinding> with_settings_applied(const ConfirmedFinding& before, DiffState& diff_state,
                                                      const DiffContext& context, ChangeReason& reason) {
    reason = ChangeReason::version;
    if (is_retired(*before.tag)) return std::nullopt;
    if (diff_state.version_changed.empty()) reason = ChangeReason::profile;
    if (before.testcase != &system_testcase && !context.plan.enabled.contains(*before.testcase)) return std::nullopt;
    ConfirmedFinding after = before;
    Finding finding = before.unpack();
    finding.level =
        finding.level_given(effective_level(*before.testcase, *before.tag, context.settings, context.profile));
    after.level = finding.level;
    if (after.level < Level::notice) return std::nullopt;
    if (context.settings.ignore.empty()) return after;

    const Arguments arguments = finding.arguments;
    const bool survives = apply_ignore_rules(finding, context, diff_state.ignored);
    if (survives && finding.arguments == arguments) return after;
    reason = ChangeReason::ignore;
    after.details = ConfirmedFinding(finding, {}).details;
    return survives ? std::optional(after) : std::nullopt;
}

}  // namespace

std::vector<Event> apply_settings(std::vector<ConfirmedFinding>& findings, DiffState& diff_state,
                                  const DiffContext& context) {
    const TestSet& enabled = context.plan.enabled;
    std::vector<Event> events;
    std::vector<ConfirmedFinding> current;
    current.reserve(findings.size());
    for (const ConfirmedFinding& before : findings) {
        ChangeReason reason = ChangeReason::profile;
        std::optional<ConfirmedFinding> after = with_settings_applied(before, diff_state, context, reason);
        if (after != before) {
            events.push_back(event_between(&before, after ? &*after : nullptr, context.wall_time));
            events.back().reason = reason;
        }
        if (after) current.push_back(std::move(*after));
    }
    relate_to_causes(events, causes_among(findings), causes_among(current));
    findings = std::move(current);

    std::erase_if(diff_state.pending_changes, [&enabled](const PendingChange& each) {
        return each.testcase != &system_testcase && !enabled.contains(*each.testcase);
    });
    // These events may have cleared a flapping finding, whose history would then never expire.
    std::erase_if(diff_state.flap_histories,
                  [&events](const FlapHistory& each) { return each.flapping && !events.empty(); });
    diff_state.profile_changed = diff_state.profile_changed & enabled;
    diff_state.version_changed = diff_state.version_changed & enabled;
    return events;
}

}  // namespace zonewarden
