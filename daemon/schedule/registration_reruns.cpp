#include "daemon/schedule/registration_reruns.hpp"

#include <tuple>

namespace zonewarden {
namespace {

auto facts_of(const rdap::Registration& answer) {
    const auto expiry = answer.expiry();
    return std::tuple(expiry ? expiry->time : WallTime(), answer.registry_expiry, answer.registrar_expiry,
                      answer.statuses, answer.is_missing(), answer.changes);
}

bool explains_outage(const rdap::Registration& answer) {
    return answer.is_missing() || answer.has(rdap::status::out_of_dns);
}

}  // namespace

TestSet reruns_for(const WatchedZone& zone, const rdap::SharedRegistration& registration) {
    static const rdap::Registration none;
    static const TestSet own = TestSet::named("registration");
    static const TestSet health = TestSet::named("health");
    // At the start, the stored findings already reflect the stored answer.
    const bool has_run = zone.last_run_ended != Instant() || !zone.in_progress.empty();
    if (!zone.view->registration && !has_run) return {};

    const rdap::Registration& before = zone.view->registration ? *zone.view->registration : none;
    const rdap::Registration& after = registration ? *registration : none;
    if (facts_of(before) == facts_of(after)) return {};
    return (explains_outage(before) || explains_outage(after) ? own | health : own) & zone.plan->enabled;
}

}  // namespace zonewarden
