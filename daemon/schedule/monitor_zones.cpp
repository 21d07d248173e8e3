// Zones that come, change and go.
#include "daemon/schedule/monitor.hpp"
#include "engine/base/stable_hash.hpp"

namespace zonewarden {
namespace {

// Keeps the sums on a stored time within range, whatever the wall clock said then.
constexpr std::chrono::seconds max_stored_age = std::chrono::days(3650);

// The wall clock counts whole seconds. Without this, the run that was last made might look due again after a restart.
constexpr std::chrono::seconds rounding_margin(3);

bool same_intervals(const Plan& left, const Plan& right) {
    return std::equal(left.groups.begin(), left.groups.end(), right.groups.begin(), right.groups.end(),
                      [](const Plan::Group& one, const Plan::Group& other) {
                          return one.interval == other.interval && one.testcases == other.testcases;
                      });
}

}  // namespace

std::unique_ptr<Monitor::Zone> Monitor::restore(ZoneRecord record) const {
    auto zone = std::make_unique<Zone>();
    zone->view = std::move(record.view);
    zone->phase = StableHash().add(zone->view->name.wire()).value();
    zone->served = now();
    if (record.served) {
        zone->served -= std::clamp(clock_.wall_time() - *record.served, std::chrono::seconds(0), max_stored_age);
    } else {
        zone->soon = TestSet::all();
    }
    zone->slow = record.slow;
    zone->rules = std::move(record.rules);
    zone->tracking.hidden = std::move(record.hidden);
    zone->memory = std::move(record.memory).value_or("");
    return zone;
}

void Monitor::watch(const ZoneConfigs& zones) {
    Planner planner(settings_->engine, settings_->version);
    Differences differences;
    std::vector<std::unique_ptr<Zone>> before = std::exchange(zones_, {});
    ZoneViews views;
    zones_.reserve(zones.size());
    views.reserve(zones.size());

    auto next = before.begin();
    for (const auto& [name, settings] : zones) {
        for (; next != before.end() && (*next)->view->name < name; ++next) remove(**next);
        if (next != before.end() && (*next)->view->name == name) {
            zones_.push_back(std::move(*next++));
        } else {
            zones_.push_back(restore({.view = std::make_shared<const ZoneView>(ZoneView{.name = name})}));
        }
        Zone& zone = *zones_.back();
        zone.position = views.size();
        assign(zone, settings, planner.plan_for(*settings), differences);
        views.push_back(zone.view);
    }
    for (; next != before.end(); ++next) remove(**next);

    snapshot_.publish(std::move(views));
    publish_stats();
    starter_.start_soon();
}

void Monitor::assign(Zone& zone, const SharedZoneSettings& settings, std::shared_ptr<const Plan> plan,
                     Differences& known) {
    const bool moves = !zone.plan || zone.plan->rules->id != plan->rules->id || !same_intervals(*zone.plan, *plan);
    if (moves) {
        // A run that is under way follows the old rules, so it is made again.
        zone.run.cancel();
        schedule_.withdraw(zone);
        zone.soon = zone.soon | std::exchange(zone.in_progress, {});
        follow_rules(zone, *plan, known);
        zone.soon = zone.soon & plan->enabled;
        zone.recheck = zone.recheck & plan->enabled;
    }
    zone.plan = std::move(plan);
    if (moves) schedule_.enter(zone, now());

    ZoneView view = *zone.view;
    const Topology topology = settings->ignore.empty() ? Topology() : view.topology();
    const DiffContext context{*settings, settings_->engine.profile, *zone.plan, topology.servers,
                              now(),     clock_.wall_time()};
    std::vector<Event> events = apply_settings(view.findings, zone.tracking, context);
    if (events.empty() && view.settings == settings) return;
    view.settings = settings;
    zone.view = std::make_shared<const ZoneView>(std::move(view));
    if (!events.empty()) record(zone, {.findings_changed = true, .events = std::move(events)});
}

// The test cases whose rules have changed run at once, so that few changes in the zone get that cause by mistake.
void Monitor::follow_rules(Zone& zone, const Plan& plan, Differences& known) {
    const std::shared_ptr<const RuleDigests> earlier = zone.plan ? zone.plan->rules : zone.rules;
    if (!earlier || !zone.view->last_run) {
        zone.rules = plan.rules;
        return;
    }
    if (earlier->id == plan.rules->id) return;

    const auto [entry, is_new] = known.try_emplace({earlier->id, plan.rules->id});
    if (is_new) entry->second = plan.rules->differences(*earlier);
    zone.tracking.new_profile = zone.tracking.new_profile | entry->second;
    if (earlier->version != plan.rules->version) zone.tracking.new_version = plan.enabled;
    zone.soon = zone.soon | zone.tracking.new_profile | zone.tracking.new_version;
}

void Monitor::remove(Zone& zone) {
    zone.run.cancel();
    schedule_.withdraw(zone);
    ZoneUpdate update{.removed = true};
    for (const ConfirmedFinding& finding : zone.view->findings) {
        update.events.push_back({clock_.wall_time(), EventKind::cleared, ChangeReason::removed, finding});
    }
    record(zone, std::move(update));
}

void Monitor::record(Zone& zone, ZoneUpdate update) {
    const Tracking& tracking = zone.tracking;
    if (zone.plan && tracking.new_profile.empty() && tracking.new_version.empty()) zone.rules = zone.plan->rules;
    for (const Event& event : update.events) ++stats_.events(event.finding.level, event.kind);

    ZoneRecord& kept = update.record;
    kept.view = zone.view;
    kept.slow = zone.slow;
    kept.rules = zone.rules;
    kept.hidden = tracking.hidden;
    // Candidates are not stored, so a zone that has any starts afresh after a restart.
    if (tracking.candidates.empty() && zone.soon.empty() && zone.in_progress.empty()) {
        kept.served =
            clock_.wall_time() - std::chrono::floor<std::chrono::seconds>(now() - zone.served) + rounding_margin;
    }
    recorder_.record(std::move(update));
}

void Monitor::check_now(const Name& name) {
    const auto found = std::lower_bound(zones_.begin(), zones_.end(), name,
                                        [](const auto& zone, const Name& wanted) { return zone->view->name < wanted; });
    if (found == zones_.end() || (*found)->view->name != name) return;
    Zone& zone = **found;
    const bool waiting = zone.run.empty();
    if (waiting) schedule_.withdraw(zone);
    zone.asked_for = true;
    if (waiting) schedule_.enter(zone, now());
    starter_.start_soon();
}

}  // namespace zonewarden
