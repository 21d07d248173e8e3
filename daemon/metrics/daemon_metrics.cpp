#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>
#include <unistd.h>

#include <ctime>
#include <fstream>

#include "daemon/metrics/metrics.hpp"
#include "engine/base/version.hpp"
#include "engine/runner/catalogue.hpp"

namespace zonewarden::metrics {
namespace {

// A Registry for one scrape, filled from the snapshot that the event loop publishes.
class Families {
public:
    void gauge(const char* name, const char* help, auto value, const prometheus::Labels& labels = {}) {
        prometheus::BuildGauge().Name(name).Help(help).Register(registry_).Add(labels).Set(static_cast<double>(value));
    }

    void counter(const char* name, const char* help, auto value, const prometheus::Labels& labels = {}) {
        auto& family = prometheus::BuildCounter().Name(name).Help(help).Register(registry_);
        family.Add(labels).Increment(static_cast<double>(value));
    }

    void histogram(const char* name, const char* help, const Histogram& values) {
        auto& family = prometheus::BuildHistogram().Name(name).Help(help).Register(registry_);
        family.Add({}, std::vector<double>(Histogram::bounds.begin(), Histogram::bounds.end()))
            .ObserveMultiple(std::vector<double>(values.counts.begin(), values.counts.end()), values.sum);
    }

    std::string text() const { return prometheus::TextSerializer().Serialize(registry_.Collect()); }

private:
    prometheus::Registry registry_;
};

double in_seconds(Duration duration) { return std::chrono::duration<double>(duration).count(); }

void add_process(Families& out, const DaemonStats& stats) {
    out.gauge("process_start_time_seconds", "When the daemon started.", stats.started.time_since_epoch().count());
    out.counter("process_cpu_seconds_total", "User and system CPU time.",
                static_cast<double>(std::clock()) / CLOCKS_PER_SEC);
    long total_pages = 0;
    long resident_pages = 0;
    if (std::ifstream("/proc/self/statm") >> total_pages >> resident_pages) {
        out.gauge("process_resident_memory_bytes", "Resident memory.", resident_pages * sysconf(_SC_PAGESIZE));
    }
}

void add_configuration(Families& out, const DaemonStats& stats, const std::string& external_url) {
    out.gauge("zonewarden_build_info", "1, with the version.", 1, {{"version", std::string(program_version)}});
    if (!external_url.empty()) {
        out.gauge("zonewarden_page_info", "1, with the status page's address.", 1, {{"url", external_url}});
    }
    out.gauge("zonewarden_zones", "Zones that this daemon watches.", stats.zones);
    out.gauge("zonewarden_shard_index", "This daemon's shard, from 0.", stats.shard_index);
    out.gauge("zonewarden_shards", "Shards that share the configuration.", stats.shard_count);
    out.gauge("zonewarden_config_last_reload_successful", "Whether the last load of the configuration succeeded.",
              stats.reload_succeeded);
    out.gauge("zonewarden_config_last_reload_success_timestamp_seconds", "When the configuration in use was loaded.",
              stats.configured.time_since_epoch().count());
    out.gauge("zonewarden_zone_list_bad_lines", "Lines of zone lists that are not valid.", stats.bad_list_lines);
    out.gauge("zonewarden_zone_sources_failing", "Zone lists and catalog zones that cannot be read.",
              stats.failing_sources);
}

// Only up to a tag's default level, because whoever raises that level wants the alert.
void add_advice(Families& out) {
    for (const TestCase* testcase : catalogue()) {
        for (const Tag* tag : testcase->tags) {
            for (const Level level : {Level::warning, Level::error, Level::critical}) {
                if (tag->nature != Nature::advice || level > tag->level) continue;
                out.gauge("zonewarden_advice_info", "1 for each tag that describes a choice and not a fault.", 1,
                          {{"tag", std::string(tag->name)}, {"severity", std::string(severity_of(level))}});
            }
        }
    }
}

void add_schedule(Families& out, const DaemonStats& stats) {
    out.counter("zonewarden_runs_total", "Runs that have ended.", stats.runs);
    out.counter("zonewarden_runs_discarded_total",
                "Runs repeated because the monitor's own network may have been down.", stats.runs_discarded);
    out.counter("zonewarden_runs_with_local_errors_total", "Runs left incomplete by an error on this host.",
                stats.runs_with_local_errors);
    out.counter("zonewarden_helper_failures_total", "Test cases that lacked an outside service, such as AS look-ups.",
                stats.helper_failures);
    out.counter("zonewarden_pulses_total", "Pulses that have ended.", stats.pulses);
    out.counter("zonewarden_pulse_runs_total", "Runs that a pulse or the expiry of a signature asked for.",
                stats.runs_after_pulse);
    out.gauge("zonewarden_runs_in_progress", "Runs under way.", stats.runs_in_progress);
    out.gauge("zonewarden_runs_waiting", "Runs that are due and have not started.", stats.runs_waiting);
    out.histogram("zonewarden_run_duration_seconds", "How long runs took.", stats.run_duration);
    out.histogram("zonewarden_schedule_lag_seconds", "How late runs started.", stats.schedule_lag);
    out.gauge("zonewarden_longest_wait_seconds", "How late the run is that has waited longest.",
              in_seconds(stats.current_lag));
    for (const auto cause : bottlenecks) {
        out.gauge("zonewarden_falling_behind", "Whether this keeps the monitor from meeting its intervals.",
                  stats.bottleneck == cause, {{"bottleneck", std::string(to_text(cause))}});
    }
}

void add_network(Families& out, const DaemonStats& stats) {
    for (const auto family : families) {
        const auto index = static_cast<std::size_t>(family);
        const prometheus::Labels labels{{"family", std::string(to_text(family))}};
        if (const auto up = stats.network_up[index]) {
            out.gauge("zonewarden_network_up", "Whether the monitor itself can reach the DNS.", *up, labels);
            out.gauge("zonewarden_network_intercepted", "Whether something answers in place of the root servers.",
                      stats.network_intercepted[index], labels);
        }
        if (const auto up = stats.network_tcp_up[index]) {
            out.gauge("zonewarden_network_tcp_up", "Whether the monitor itself can reach the DNS over TCP.", *up,
                      labels);
        }
    }
    out.gauge("zonewarden_network_congested", "Whether the monitor's own network loses most new flows.",
              stats.network_congested);
    const auto& engine = stats.engine;
    out.counter("zonewarden_queries_total", "Queries sent, repeats included.", engine.queries);
    out.counter("zonewarden_queries_unanswered_total", "Queries that got no reply.", engine.unanswered);
    out.counter("zonewarden_local_errors_total", "Queries that this host failed to send.", engine.local_errors);
    for (const auto family : families) {
        out.counter("zonewarden_replies_total", "Replies received.", engine.replies[static_cast<std::size_t>(family)],
                    {{"family", std::string(to_text(family))}});
    }
    for (const auto& [limit, held] : {std::pair("queries_per_second", engine.held_by_overall_limit),
                                      std::pair("per_server_queries_per_second", engine.held_by_server_limit)}) {
        out.counter("zonewarden_query_wait_seconds_total", "Time that queries waited for a limit.", in_seconds(held),
                    {{"limit", limit}});
    }
}

void add_registrations(Families& out, const RegistrationStats& stats) {
    out.gauge("zonewarden_registration_stale_domains",
              "Domains whose registry has given no good answer for two days, or never.", stats.stale_domains);
    out.counter("zonewarden_registration_lookups_total", "RDAP look-ups that have ended.", stats.lookups);
    for (const auto& [source, failures] :
         {std::pair("bootstrap", stats.bootstrap_failures), std::pair("registry", stats.registry_failures),
          std::pair("registrar", stats.registrar_failures)}) {
        out.counter("zonewarden_registration_failures_total", "Times that a source of RDAP data gave no good answer.",
                    failures, {{"source", source}});
    }
}

void add_events(Families& out, const DaemonStats& stats) {
    for (const auto level : event_levels) {
        for (const auto kind : event_kinds) {
            out.counter("zonewarden_finding_changes_total", "Events of the alert log.", stats.events(level, kind),
                        {{"severity", std::string(severity_of(level))}, {"event", std::string(to_text(kind))}});
        }
    }
    for (const auto& [output, healthy] :
         {std::pair("database", stats.store_healthy), std::pair("alert_log", stats.alert_log_healthy)}) {
        out.gauge("zonewarden_output_up", "Whether the last write succeeded.", healthy, {{"output", output}});
    }
    out.gauge("zonewarden_events_unwritten", "Events that wait in memory to be written.", stats.events_unwritten);
}

}  // namespace

std::string daemon_metrics(const DaemonStats& stats, const std::string& external_url) {
    Families out;
    add_process(out, stats);
    add_configuration(out, stats, external_url);
    add_advice(out);
    add_schedule(out, stats);
    add_network(out, stats);
    add_registrations(out, stats.registrations);
    add_events(out, stats);
    return out.text();
}

}  // namespace zonewarden::metrics
