#pragma once

#include "daemon/findings/diff.hpp"
#include "daemon/schedule/load_gauge.hpp"
#include "daemon/schedule/network_watch.hpp"
#include "daemon/schedule/schedule.hpp"
#include "daemon/schedule/snapshot.hpp"

namespace zonewarden {

struct MonitorSettings {
    Settings engine;
    unsigned concurrent_runs = 256;
    bool keep_evidence = true;
    std::string version;
    std::uint16_t port = 53;  // of the name servers, for the `dig` commands in evidence
};

// Runs each zone's test cases on schedule and turns the reports into events. It lives on the loop, and knows
// neither the disk nor HTTP. Only snapshot() is for other threads.
class Monitor {
public:
    // `zones` is sorted by name. `stored` is what the recorder was given before a restart.
    Monitor(Clock& clock, Transport& transport, Recorder& recorder, MonitorSettings settings, const ZoneConfigs& zones,
            std::vector<ZoneRecord> stored = {});

    // Zones that stay keep their state and their place in the schedule.
    void reconfigure(MonitorSettings settings, const ZoneConfigs& zones);
    void watch(const ZoneConfigs& zones);
    void check_now(const Name& name);
    // How much CPU the loop has used, so that the monitor can tell when that is what it lacks.
    void measure_cpu_with(std::function<Duration()> cpu_time) { cpu_time_ = std::move(cpu_time); }

    const Snapshot& snapshot() const { return snapshot_; }

private:
    struct Zone : ScheduleEntry {
        std::shared_ptr<const ZoneView> view;
        std::size_t position = 0;  // in the snapshot
        Tracking tracking;
        std::shared_ptr<const RuleDigests> rules;  // the last one that all its test cases have run under
        Bytes memory;
        Instant last_run_ended;
        TestSet in_progress;
        unsigned repeats = 0;  // of a run that this host spoiled
        TaskGroup run;         // one at most
    };
    using Differences = std::map<std::pair<std::uint64_t, std::uint64_t>, TestSet>;  // by the ids of two bases

    // The schedule's time, which stands still while the process does.
    Instant now() const { return clock_.now() - stalled_; }
    void catch_stall();
    void tick();
    void start_runs();
    void publish_stats();

    // monitor_zones.cpp
    std::unique_ptr<Zone> restore(ZoneRecord record) const;
    void assign(Zone& zone, const SharedZoneSettings& settings, std::shared_ptr<const Plan> plan, Differences& known);
    void follow_rules(Zone& zone, const Plan& plan, Differences& known);
    void remove(Zone& zone);
    void record(Zone& zone, ZoneUpdate update);

    // monitor_runs.cpp
    Task<> run(Zone& zone, Schedule::DueTests turn);
    RunOptions options_for(const Zone& zone, const Schedule::DueTests& turn) const;
    Task<bool> counts(const Zone& zone, const Report& report, const RunOptions& options, Instant started);
    void note_own_problems(const Report& report);
    void accept(Zone& zone, Report report, RunOptions options);
    void plan_recheck(Zone& zone, const Report& report, const RunOptions& options) const;

    Clock& clock_;
    Recorder& recorder_;
    std::shared_ptr<const MonitorSettings> settings_;
    Engine engine_;
    NetworkWatch network_;
    Schedule schedule_;
    LoadGauge gauge_;
    std::function<Duration()> cpu_time_;
    DaemonStats stats_;
    Snapshot snapshot_;
    Throttle trouble_messages_{std::chrono::minutes(1)};
    Throttle helper_messages_{std::chrono::hours(1)};

    Instant last_tick_;
    Duration stalled_{};
    Timer ticker_;
    Timer starter_;
    std::vector<std::unique_ptr<Zone>> zones_;  // by name; last, so that their runs end first
};

}  // namespace zonewarden
