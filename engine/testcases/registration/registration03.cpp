// The domain has the registrar and the locks that it had.
#include "engine/testcases/registration/answer.hpp"

namespace zonewarden::registration03 {
namespace {

constexpr Threshold report_for{"REPORT_CHANGE_SECONDS", 7 * 86400};

constexpr Tag registrar_changed{
    .name = "R03_REGISTRAR_CHANGED",
    .level = Level::warning,
    .message = "The registrar of {domain} changed from {before} to {after}, as first seen at {since}.",
    .identity = "before",
    .why = "If nobody planned this, the domain has been stolen, or it lapsed and somebody else registered it.",
    .remedy = "Nothing, if it was planned. Otherwise ask the previous registrar to dispute the transfer at once.",
    .reference = "RFC 5731, section 3.2.4",
};
constexpr Tag lock_removed{
    .name = "R03_LOCK_REMOVED",
    .level = Level::warning,
    .message = "The locks on {domain} changed from [{before}] to [{after}], as first seen at {since}.",
    .identity = "before after",
    .why = "Removing a lock is the first step in transferring, changing or deleting a domain.",
    .remedy = "Nothing, if it was planned. Otherwise restore the lock, and change the credentials at the registrar.",
    .reference = "RFC 5731, section 2.3",
};

Task<> run(Check& check) {
    const rdap::Registration* answer = registration::answer_for(check);
    if (answer == nullptr || !answer->changes) co_return;
    const rdap::Changes& changes = *answer->changes;
    const auto report = [&check](const Tag& tag, WallTime since, const Value& before, const Value& after) {
        if (since == WallTime() || check.now() - since >= std::chrono::seconds(check.threshold(report_for))) return;
        check.report(
            tag, {{"domain", registration::domain_of(check)}, {"before", before}, {"after", after}, {"since", since}});
    };

    report(registrar_changed, changes.registrar_changed, changes.registrar_before.text(), answer->registrar.text());
    const rdap::Statuses locks = answer->statuses.value_or(0) & rdap::status::locks;
    if ((changes.locks_before & ~locks) != 0) {
        report(lock_removed, changes.lock_removed, rdap::status_names(changes.locks_before), rdap::status_names(locks));
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Registration03",
    .title = "The registrar and the locks are unchanged",
    .run = run,
    .tags = {&registrar_changed, &lock_removed},
    .thresholds = {&report_for},
    .needs_working_server = false,
    .needs_delegation = false,
};

}  // namespace zonewarden::registration03
