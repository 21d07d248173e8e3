// The monitor's heartbeat. monitor_zones.cpp keeps the set of zones, and monitor_runs.cpp takes one through a run.
#include "daemon/schedule/monitor.hpp"

#include <fmt/core.h>

namespace zonewarden {
namespace {

constexpr Duration tick_period = std::chrono::seconds(1);
// A longer gap between ticks means that the process or its machine was paused.
constexpr Duration max_tick_gap = std::chrono::seconds(5);

}  // namespace

Monitor::Monitor(Clock& clock, Transport& transport, Recorder& recorder, MonitorSettings settings,
                 const ZoneConfigs& zones, std::vector<ZoneRecord> stored)
    : clock_(clock),
      recorder_(recorder),
      settings_(std::make_shared<const MonitorSettings>(std::move(settings))),
      engine_(clock, transport, settings_->engine),
      network_(clock, engine_,
               [this] {
                   publish_stats();
                   starter_.start_soon();
               }),
      schedule_(clock.now(), clock.wall_time()),
      ticker_(clock, [this] { tick(); }),
      starter_(clock, [this] { start_runs(); }) {
    stats_.started = clock_.wall_time();
    stats_.ready = true;
    zones_.reserve(stored.size());
    for (ZoneRecord& each : stored) zones_.push_back(restore(std::move(each)));
    std::sort(zones_.begin(), zones_.end(),
              [](const auto& left, const auto& right) { return left->view->name < right->view->name; });

    schedule_.set_concurrency(settings_->concurrent_runs);
    watch(zones);
    network_.probe_all();
    last_tick_ = clock_.now();
    tick();
}

void Monitor::reconfigure(MonitorSettings settings, const ZoneConfigs& zones) {
    settings_ = std::make_shared<const MonitorSettings>(std::move(settings));
    engine_.reconfigure(settings_->engine);
    schedule_.set_concurrency(settings_->concurrent_runs);
    watch(zones);
    network_.probe_all();
}

// Without this, all that fell due during a pause would start at once.
void Monitor::catch_stall() {
    const Duration gap = clock_.now() - last_tick_;
    if (gap <= max_tick_gap) return;
    last_tick_ = clock_.now();
    stalled_ += gap - tick_period;
    network_.note_stall();
    log_warning(fmt::format("this process stood still for {} s; the schedule goes on from where it was",
                            gap / std::chrono::seconds(1)));
}

void Monitor::tick() {
    catch_stall();
    last_tick_ = clock_.now();
    ticker_.start(tick_period);
    network_.tick(schedule_.running() > 0);
    if (!network_.usable()) schedule_.forgive_lag(now());

    const Schedule::Backlog backlog = schedule_.backlog(now());
    gauge_.update({clock_.now(), engine_.counters(), cpu_time_ ? cpu_time_() : Duration(), backlog.late},
                  settings_->engine.pacing);
    stats_.heartbeat = clock_.now();
    stats_.runs_waiting = backlog.waiting;
    stats_.current_lag = backlog.lag;
    stats_.bottleneck = gauge_.bottleneck();
    publish_stats();
    starter_.start_soon();
}

void Monitor::start_runs() {
    catch_stall();
    if (!network_.usable()) return;
    while (gauge_.admits_run()) {
        const std::optional<Schedule::DueTests> turn = schedule_.start_next(now());
        if (!turn) {
            if (const auto next = schedule_.next_start(now())) starter_.start_at(*next + stalled_);
            return;
        }
        gauge_.note_start();
        stats_.schedule_lag.observe(turn->lag);
        Zone& zone = static_cast<Zone&>(*turn->entry);
        zone.run.spawn(run(zone, *turn));
    }
}

void Monitor::publish_stats() {
    stats_.zones = zones_.size();
    stats_.runs_in_progress = schedule_.running();
    stats_.engine = engine_.counters();
    for (const Family family : families) stats_.network_up[static_cast<std::size_t>(family)] = network_.up(family);
    snapshot_.publish(stats_);
}

}  // namespace zonewarden
