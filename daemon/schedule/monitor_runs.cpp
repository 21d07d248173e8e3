// One run of one zone: from its options to its events.
#include <fmt/core.h>

#include "daemon/findings/observations.hpp"
#include "daemon/schedule/monitor.hpp"
#include "engine/runner/catalogue.hpp"
#include "engine/runner/recording.hpp"

namespace zonewarden {
namespace {

// Longer than a few lost packets make a run, and shorter than one silent server does.
constexpr Duration slow_run_time = std::chrono::seconds(4);
constexpr Duration pause_before_repeat = std::chrono::seconds(1);
constexpr unsigned max_repeats_after_trouble = 3;

bool has_new_memory(const TestResult& result, const RunOptions& options) {
    const auto before = options.memory.find(result.testcase->id);
    return result.memory && !result.memory_is_minor &&
           *result.memory != (before != options.memory.end() ? before->second : "");
}

}  // namespace

Task<> Monitor::run(Zone& zone, Schedule::DueTests turn) {
    zone.in_progress = turn.due;
    const Instant started = clock_.now();
    RunOptions options = options_for(zone, turn);
    Report report = co_await engine_.check(zone.view->name, options);

    catch_stall();
    const Duration duration = clock_.now() - started;
    stats_.run_duration.observe(duration);
    if (duration > zone.plan->groups.front().interval) gauge_.note_overrun();
    // The slot is free while the network is looked at; the zone stays out of the schedule until that is done.
    schedule_.withdraw(zone);
    starter_.start_soon();

    const bool sound = co_await counts(zone, report, options, started);
    zone.in_progress = {};
    if (sound) {
        // A quick recheck does not show that a zone's full run has become quick.
        zone.slow = duration >= slow_run_time || (zone.slow && !(zone.plan->bulk - turn.due).empty());
        note_own_problems(report);
        accept(zone, std::move(report), std::move(options));
    } else {
        ++stats_.runs_discarded;
        ++zone.repeats;
        zone.recheck = zone.recheck | turn.due;
        zone.recheck_at = now() + pause_before_repeat;
    }
    schedule_.enter(zone, now());
    publish_stats();
    starter_.start_soon();
}

RunOptions Monitor::options_for(const Zone& zone, const Schedule::DueTests& turn) const {
    const ZoneSettings& settings = *zone.view->settings;
    const std::vector<Candidate>& candidates = zone.tracking.candidates;
    RunOptions options = settings.run_options(settings_->engine.profile);
    options.due = turn.due;
    options.min_level = Level::notice;
    options.blind = network_.blind();
    recall(zone.memory, options);

    // A second opinion must not rest on the answers that the first one had.
    if (!candidates.empty()) options.max_shared_age = clock_.now() - zone.last_run_ended;
    if (turn.asked_for) options.max_shared_age = Duration::zero();
    const bool may_raise = settings.confirm <= 1 || std::any_of(candidates.begin(), candidates.end(),
                                                                [](const Candidate& each) { return !each.clearing; });
    options.record = may_raise && settings_->keep_evidence;
    return options;
}

Task<bool> Monitor::counts(const Zone& zone, const Report& report, const RunOptions& options, Instant started) {
    std::vector<Task<NetworkWatch::Verdict>> questions;
    for (const Family family : families) {
        const auto index = static_cast<std::size_t>(family);
        if (report.had_timeout[index] && !options.blind[index])
            questions.push_back(network_.judge_silence(family, started));
    }
    const std::vector<NetworkWatch::Verdict> verdicts = co_await when_all(std::move(questions));
    if (contains(verdicts, NetworkWatch::Verdict::worthless)) co_return false;
    // A network that is always shaky must not hide a fault for ever.
    co_return zone.repeats > 0 || !contains(verdicts, NetworkWatch::Verdict::shaky);
}

void Monitor::note_own_problems(const Report& report) {
    if (!report.local_failure.empty()) {
        ++stats_.runs_with_local_errors;
        network_.probe_all();
        if (trouble_messages_.allows(now())) {
            log_error(fmt::format("this host could not do all of the checks of {}, whose findings stand: {}",
                                  report.zone.text(), report.local_failure));
        }
    }
    for (const TestResult& result : report.results) {
        if (!is_monitors_problem(result)) continue;
        ++stats_.helper_failures;
        if (helper_messages_.allows(now())) {
            log_warning(fmt::format(
                "{} cannot judge {}, as a service that it relies on fails; `zonewarden check --test {} {}` shows which",
                result.testcase->id, report.zone.text(), result.testcase->id, report.zone.text()));
        }
    }
}

void Monitor::accept(Zone& zone, Report report, RunOptions options) {
    ++stats_.runs;
    zone.last_run_ended = clock_.now();
    ZoneView view = *zone.view;
    const DiffContext context{*view.settings, settings_->engine.profile, *zone.plan, report.servers,
                              now(),          clock_.wall_time()};
    ZoneUpdate update{.events = apply_run(view.findings, zone.tracking, report, options, context)};
    update.findings_changed = view.findings != zone.view->findings;

    if (report.local_failure.empty()) take_observations(view, report, options, *zone.plan, zone.tracking);
    const auto is_complete = [](const TestResult& result) {
        return result.testcase != &system_testcase && result.completion == Completion::complete;
    };
    if (report.local_failure.empty() || std::any_of(report.results.begin(), report.results.end(), is_complete)) {
        view.last_run = context.wall_time;
    }
    zone.memory = memory_after(report, options);
    for (const TestResult& result : report.results) {
        if (has_new_memory(result, options)) update.record.memory = zone.memory;
    }
    plan_recheck(zone, report, options);

    if (options.record &&
        std::any_of(update.events.begin(), update.events.end(), std::mem_fn(&Event::deserves_evidence))) {
        update.evidence = [run = std::move(report), settings = settings_, asked = std::move(options)] {
            return serialize_recording(run, settings->engine, asked, settings->port);
        };
    }
    zone.view = std::make_shared<const ZoneView>(std::move(view));
    snapshot_.publish(zone.position, zone.view);
    record(zone, std::move(update));
}

void Monitor::plan_recheck(Zone& zone, const Report& report, const RunOptions& options) const {
    zone.recheck = {};
    zone.recheck_at = Instant::max();
    const auto add = [&zone](const TestSet& testcases, Instant when) {
        if ((testcases & zone.plan->enabled).empty()) return;
        zone.recheck = zone.recheck | testcases;
        zone.recheck_at = std::min(zone.recheck_at, when);
    };
    for (const Candidate& candidate : zone.tracking.candidates) add(candidate.recheck, candidate.recheck_at);
    if (report.local_failure.empty()) {
        zone.repeats = 0;
    } else if (zone.repeats++ < max_repeats_after_trouble) {
        add(options.due, now() + zone.view->settings->recheck);
    }
}

}  // namespace zonewarden
