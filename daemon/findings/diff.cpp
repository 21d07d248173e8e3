#include "daemon/findings/diff.hpp"

#include "daemon/findings/confirmation.hpp"
#include "daemon/findings/gaps.hpp"
#include "daemon/findings/ignoring.hpp"
#include "daemon/findings/packing.hpp"
#include "daemon/findings/retired.hpp"
#include "engine/base/stable_hash.hpp"
#include "engine/runner/catalogue.hpp"

namespace zonewarden {
namespace {

// A state is a hash of what an event is about: a finding's level and the servers that it names.
constexpr std::uint64_t absent = 0;

std::uint64_t state_of(const Finding& finding) {
    return StableHash().add(to_text(finding.level)).add(Packer().servers(finding.servers()).bytes()).value() | 1U;
}

std::uint64_t key_of(const TestCase& testcase, const Tag& tag, std::string_view identity) {
    return StableHash().add(testcase.id).add(tag.name).add(identity).value();
}

Servers not_among(const Servers& servers, const Servers& others) {
    Servers rest;
    std::set_difference(servers.begin(), servers.end(), others.begin(), others.end(), std::back_inserter(rest));
    return rest;
}

// One of `before` and `after` may be null.
Event event_between(const ConfirmedFinding* before, const ConfirmedFinding* after, WallTime time) {
    if (before == nullptr) return {.time = time, .kind = EventKind::raised, .finding = *after};
    if (after == nullptr) return {.time = time, .kind = EventKind::cleared, .finding = *before};
    Event event{.time = time, .kind = EventKind::changed, .finding = *after};
    if (before->level != after->level) event.previous_level = before->level;
    const Servers earlier = before->unpack().servers();
    const Servers later = after->unpack().servers();
    event.joined = not_among(later, earlier);
    event.left = not_among(earlier, later);
    return event;
}

// The oldest serial, if the servers disagree.
std::optional<std::uint32_t> lagging_serial(const Report& report) {
    std::optional<std::uint32_t> oldest;
    bool differ = false;
    for (const ServerStatus& status : report.servers) {
        if (!status.serial) continue;
        differ = differ || (oldest && oldest != status.serial);
        if (!oldest || static_cast<std::int32_t>(*status.serial - *oldest) < 0) oldest = status.serial;
    }
    return differ ? oldest : std::nullopt;
}

template <class Entry>
Entry& entry_for(std::vector<Entry>& entries, std::uint64_t key) {
    const auto found =
        std::find_if(entries.begin(), entries.end(), [key](const Entry& each) { return each.key == key; });
    if (found != entries.end()) return *found;
    entries.emplace_back().key = key;
    return entries.back();
}

bool has_candidates(const Tracking& tracking, const TestCase& testcase) {
    return std::any_of(tracking.candidates.begin(), tracking.candidates.end(),
                       [&testcase](const Candidate& each) { return each.testcase == &testcase; });
}

ChangeReason reason_for(const TestCase& testcase, const Tracking& tracking) {
    if (&testcase == &system_testcase) return tracking.new_version.empty() ? ChangeReason::zone : ChangeReason::version;
    if (tracking.new_version.contains(testcase)) return ChangeReason::version;
    return tracking.new_profile.contains(testcase) ? ChangeReason::profile : ChangeReason::zone;
}

// Which of a test case's standing findings a result has a say on. It can always add new ones.
enum class Scope : std::uint8_t {
    nothing,
    whether_zone_works,  // of the run's own findings, only CANNOT_CONTINUE
    everything,
};

constexpr std::string_view cannot_continue = "CANNOT_CONTINUE";

bool judges(Scope scope, const Tag& tag) {
    return scope == Scope::everything || (scope == Scope::whether_zone_works && tag.name == cannot_continue);
}

// One test case's result against its confirmed findings.
class ResultDiff {
public:
    ResultDiff(const TestResult& result, const Report& report, const RunOptions& options, const DiffContext& context,
               Tracking& tracking, std::vector<Event>& events)
        : result_(result),
          testcase_(*result.testcase),
          report_(report),
          context_(context),
          times_(context.settings, testcase_),
          gaps_(result, report, options),
          recheck_(&testcase_ == &system_testcase ? options.enabled : TestSet().add(testcase_)),
          tracking_(tracking),
          events_(events) {}

    void apply(std::vector<ConfirmedFinding>& findings, Scope scope) {
        std::map<std::uint64_t, Finding> seen = findings_seen();
        // A finding without servers often compares them. Those that list each side vanish with it when one is silent.
        comparison_in_doubt_ = std::any_of(findings.begin(), findings.end(), [&](const ConfirmedFinding& each) {
            return each.testcase == &testcase_ && !seen.contains(key_of(testcase_, *each.tag, each.identity())) &&
                   gaps_.wider_than(Gaps(each.unexamined)) && each.unpack().servers().empty();
        });
        std::vector<ConfirmedFinding> after;
        for (ConfirmedFinding& before : findings) {
            std::optional<ConfirmedFinding> standing = std::move(before);
            if (standing->testcase == &testcase_) {
                const std::uint64_t key = key_of(testcase_, *standing->tag, standing->identity());
                const auto again = seen.extract(key);
                if (judges(scope, *standing->tag)) {
                    standing = reconsider(key, *standing, again ? std::optional(again.mapped()) : std::nullopt);
                }
            }
            if (standing) after.push_back(std::move(*standing));
        }
        for (const auto& [key, finding] : seen) {
            if (auto raised = consider(key, finding)) after.push_back(std::move(*raised));
        }
        findings = std::move(after);
        close_candidates(scope);

        if (scope == Scope::everything && !has_candidates(tracking_, testcase_))
            forget_hidden(testcase_, tracking_.hidden);
        tracking_.hidden.insert(tracking_.hidden.end(), hidden_.begin(), hidden_.end());
        sort_unique(tracking_.hidden);
    }

private:
    std::map<std::uint64_t, Finding> findings_seen() {
        std::map<std::uint64_t, Finding> seen;
        if (is_monitors_problem(result_)) return seen;
        for (Finding finding : result_.findings) {
            // A reload may have changed the levels while the run was under way.
            finding.level = level_in_force(testcase_, *finding.tag, context_.settings, context_.profile);
            if (finding.level < Level::notice || finding.tag->nature == Nature::monitors_problem) continue;
            if (!survives_ignore(finding, context_, hidden_)) continue;
            const std::uint64_t key = key_of(testcase_, *finding.tag, finding.identity());
            seen.try_emplace(key, std::move(finding));
        }
        return seen;
    }

    // A finding that is not confirmed yet.
    std::optional<ConfirmedFinding> consider(std::uint64_t key, const Finding& finding) {
        ConfirmedFinding raised(finding, {});
        raised.unexamined = gaps_.pack();
        const std::uint64_t state = state_of(finding);
        const auto first_seen = confirm(key, *finding.tag, sighting_of(raised, state, true));
        if (!first_seen) return std::nullopt;
        raised.first_seen = *first_seen;
        raised.flapping = starts_flapping(entry_for(tracking_.flap_histories, key), state, false, times_, context_.now);
        announce(nullptr, &raised);
        return raised;
    }

    // What a confirmed finding becomes.
    std::optional<ConfirmedFinding> reconsider(std::uint64_t key, const ConfirmedFinding& before,
                                               std::optional<Finding> seen) {
        std::optional<ConfirmedFinding> after = as_far_as_known(before, std::move(seen));
        const std::uint64_t state = after ? state_of(after->unpack()) : absent;
        const bool unchanged = state == state_of(before.unpack());
        bool flapping = false;
        if (before.flapping) {
            if (!has_settled(entry_for(tracking_.flap_histories, key), state, times_, context_.now)) return before;
        } else {
            if (unchanged) return after;
            const Sighting sighting = after ? sighting_of(*after, state, false) : Sighting{.clearing = true};
            if (!confirm(key, *before.tag, sighting)) return before;
            flapping = starts_flapping(entry_for(tracking_.flap_histories, key), state, !after, times_, context_.now);
        }
        if (after) after->flapping = flapping;
        announce(&before, after ? &*after : nullptr);
        return after;
    }

    // What this run saw, with what it could not examine left as it was.
    std::optional<ConfirmedFinding> as_far_as_known(const ConfirmedFinding& before, std::optional<Finding> seen) const {
        const Finding earlier = before.unpack();
        const Gaps earlier_gaps(before.unexamined);
        const Servers members = earlier.servers();
        const bool needs_all_servers =
            members.empty() || comparison_in_doubt_ || before.tag->nature == Nature::transient;
        if (!seen && needs_all_servers && gaps_.wider_than(earlier_gaps)) return before;

        Servers kept;
        Gaps gaps = gaps_;
        for (const Server& member : not_among(members, seen ? seen->servers() : Servers())) {
            if (!gaps_.hides(member, earlier_gaps)) continue;
            kept.push_back(member);
            gaps.carry(member, earlier_gaps);
        }
        const auto merged = with_members_kept(std::move(seen), earlier, kept);
        if (!merged) return std::nullopt;
        ConfirmedFinding after(*merged, before.first_seen);
        after.unexamined = gaps.pack();
        return after;
    }

    Sighting sighting_of(const ConfirmedFinding& finding, std::uint64_t state, bool is_new) const {
        if (finding.tag->nature != Nature::transient) return {.observation = state};
        // On a busy zone the serials may differ at every run. That is only a fault if the slowest server stands still.
        if (const auto serial = lagging_serial(report_)) {
            const std::uint64_t observation = StableHash().add(*serial).add(is_new ? absent : state).value();
            return {.observation = observation, .transient = true, .follows_serial = true};
        }
        return {.observation = StableHash().add(finding.details).value(), .transient = true};
    }

    // When the change was first seen, if it is confirmed now.
    std::optional<WallTime> confirm(std::uint64_t key, const Tag& tag, const Sighting& sighting) {
        Candidate& candidate = entry_for(tracking_.candidates, key);
        if (candidate.runs == 0 || candidate.clearing != sighting.clearing) {
            candidate = {.testcase = &testcase_,
                         .tag = &tag,
                         .key = key,
                         .clearing = sighting.clearing,
                         .first_seen = report_.started};
        }
        const bool confirmed = confirms(candidate, sighting, times_, recheck_, context_.now);
        (confirmed ? confirmed_ : pending_).push_back(key);
        return confirmed ? std::optional(candidate.first_seen) : std::nullopt;
    }

    // Drops the candidates that this run has confirmed or refuted.
    void close_candidates(Scope scope) {
        const auto is_untouched = [this](const Candidate& each) {
            return each.testcase == &testcase_ && !contains(pending_, each.key);
        };
        std::erase_if(tracking_.candidates, [&](const Candidate& each) {
            return is_untouched(each) && (judges(scope, *each.tag) || contains(confirmed_, each.key));
        });
        for (Candidate& each : tracking_.candidates) {
            if (is_untouched(each)) postpone(each, times_, context_.now);
        }
    }

    void announce(const ConfirmedFinding* before, const ConfirmedFinding* after) {
        Event& event = events_.emplace_back(event_between(before, after, context_.wall_time));
        event.cause = reason_for(testcase_, tracking_);
        if (after == nullptr || tracking_.hidden.empty()) return;
        const Finding finding = after->unpack();
        if (was_hidden(finding, before == nullptr ? finding.servers() : event.joined, tracking_.hidden)) {
            event.cause = ChangeReason::ignore;
        }
    }

    const TestResult& result_;
    const TestCase& testcase_;
    const Report& report_;
    const DiffContext& context_;
    ConfirmationTimes times_;
    Gaps gaps_;
    TestSet recheck_;
    Tracking& tracking_;
    std::vector<Event>& events_;
    bool comparison_in_doubt_ = false;
    Marks hidden_;
    std::vector<std::uint64_t> pending_;
    std::vector<std::uint64_t> confirmed_;
};

// Most test cases find nothing and never did.
bool is_quiet(const TestResult& result, const std::vector<ConfirmedFinding>& findings, const Tracking& tracking) {
    return result.findings.empty() && tracking.hidden.empty() && !has_candidates(tracking, *result.testcase) &&
           std::none_of(findings.begin(), findings.end(),
                        [&result](const ConfirmedFinding& each) { return each.testcase == result.testcase; });
}

Scope scope_of(const TestResult& result) {
    const bool ended = result.completion == Completion::complete || result.completion == Completion::not_applicable;
    return ended && !is_monitors_problem(result) ? Scope::everything : Scope::nothing;
}

// A run of a few test cases, or of a dark zone, does not meet the limits that a full one does.
Scope scope_of_run(const TestResult& own, const RunOptions& options, const Plan& plan) {
    if (scope_of(own) == Scope::nothing) return Scope::nothing;
    const bool thorough = (plan.bulk - options.due).empty() && !own.reported(cannot_continue);
    return thorough ? Scope::everything : Scope::whether_zone_works;
}

// What a finding is under new settings, and why. Nothing if it goes.
std::optional<ConfirmedFinding> under_settings(const ConfirmedFinding& before, Tracking& tracking,
                                               const DiffContext& context, ChangeReason& cause) {
    cause = ChangeReason::version;
    if (is_retired(*before.tag)) return std::nullopt;
    if (tracking.new_version.empty()) cause = ChangeReason::profile;
    if (before.testcase != &system_testcase && !context.plan.enabled.contains(*before.testcase)) return std::nullopt;
    ConfirmedFinding after = before;
    after.level = level_in_force(*before.testcase, *before.tag, context.settings, context.profile);
    if (after.level < Level::notice) return std::nullopt;
    if (context.settings.ignore.empty()) return after;

    Finding finding = after.unpack();
    const Arguments arguments = finding.arguments;
    const bool survives = survives_ignore(finding, context, tracking.hidden);
    if (survives && finding.arguments == arguments) return after;
    cause = ChangeReason::ignore;
    after.details = ConfirmedFinding(finding, {}).details;
    return survives ? std::optional(after) : std::nullopt;
}

}  // namespace

bool is_monitors_problem(const TestResult& result) {
    return result.completion != Completion::complete &&
           std::any_of(result.tags.begin(), result.tags.end(),
                       [](const Tag* tag) { return tag->nature == Nature::monitors_problem; });
}

std::vector<Event> apply_run(std::vector<ConfirmedFinding>& findings, Tracking& tracking, const Report& report,
                             const RunOptions& options, const DiffContext& context) {
    std::erase_if(tracking.flap_histories,
                  [&](const FlapHistory& each) { return !each.flapping && each.ends < context.now; });
    std::vector<Event> events;
    const auto apply = [&](const TestResult& result, Scope scope) {
        if (is_quiet(result, findings, tracking)) return;
        ResultDiff(result, report, options, context, tracking, events).apply(findings, scope);
    };

    TestSet settled = options.due;
    for (const TestResult& result : report.results) {
        if (result.testcase != &system_testcase) {
            apply(result, scope_of(result));
        } else if (report.local_failure.empty()) {
            apply(result, scope_of_run(result, options, context.plan));
        } else {
            apply({.testcase = &system_testcase}, Scope::nothing);  // its findings may be about this host
        }
    }
    for (const Candidate& each : tracking.candidates) settled = settled - TestSet().add(*each.testcase);
    tracking.new_profile = tracking.new_profile - settled;
    tracking.new_version = tracking.new_version - settled;

    std::sort(findings.begin(), findings.end(), std::mem_fn(&ConfirmedFinding::sorts_before));
    findings.shrink_to_fit();
    tracking.candidates.shrink_to_fit();
    tracking.flap_histories.shrink_to_fit();
    return events;
}

std::vector<Event> apply_settings(std::vector<ConfirmedFinding>& findings, Tracking& tracking,
                                  const DiffContext& context) {
    const TestSet& enabled = context.plan.enabled;
    std::vector<Event> events;
    std::vector<ConfirmedFinding> standing;
    standing.reserve(findings.size());
    for (const ConfirmedFinding& before : findings) {
        ChangeReason cause = ChangeReason::profile;
        std::optional<ConfirmedFinding> after = under_settings(before, tracking, context, cause);
        if (after != before) {
            events.push_back(event_between(&before, after ? &*after : nullptr, context.wall_time));
            events.back().cause = cause;
        }
        if (after) standing.push_back(std::move(*after));
    }
    findings = std::move(standing);

    std::erase_if(tracking.candidates, [&enabled](const Candidate& each) {
        return each.testcase != &system_testcase && !enabled.contains(*each.testcase);
    });
    // A finding that flapped may have gone with these events.
    std::erase_if(tracking.flap_histories,
                  [&events](const FlapHistory& each) { return each.flapping && !events.empty(); });
    tracking.new_profile = tracking.new_profile & enabled;
    tracking.new_version = tracking.new_version & enabled;
    return events;
}

}  // namespace zonewarden
