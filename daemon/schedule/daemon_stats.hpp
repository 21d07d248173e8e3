#pragma once

#include <algorithm>
#include <array>

#include "daemon/findings/event.hpp"
#include "daemon/registration/stats.hpp"
#include "engine/runner/engine.hpp"

namespace zonewarden {

struct Histogram {
    // Upper bounds of the buckets, in seconds. `counts` has one more entry, the +Inf bucket.
    static constexpr std::array bounds{0.01, 0.05, 0.25, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0, 90.0, 300.0, 900.0};

    void observe(Duration value) {
        const double seconds = std::chrono::duration<double>(value).count();
        ++counts[static_cast<std::size_t>(std::lower_bound(bounds.begin(), bounds.end(), seconds) - bounds.begin())];
        sum += seconds;
    }

    std::array<std::uint64_t, bounds.size() + 1> counts{};  // not cumulative
    double sum = 0;
};

// What keeps the monitor from meeting its intervals.
enum class Bottleneck : std::uint8_t { none, concurrent_runs, queries_per_second, per_server_queries_per_second, cpu };

inline constexpr std::array bottlenecks{Bottleneck::concurrent_runs, Bottleneck::queries_per_second,
                                        Bottleneck::per_server_queries_per_second, Bottleneck::cpu};

// The enumerator's name, such as "cpu".
std::string_view to_text(Bottleneck bottleneck);

inline constexpr std::array event_levels{Level::notice, Level::warning, Level::error, Level::critical};

// Counters and gauges about the daemon itself. Counters start at zero with the process.
struct DaemonStats {
    std::uint64_t& events(Level level, EventKind kind) { return event_counts[event_index(level, kind)]; }
    std::uint64_t events(Level level, EventKind kind) const { return event_counts[event_index(level, kind)]; }

    bool ready = false;  // the stored state is loaded and the schedule runs
    Instant heartbeat;   // updated by the event loop every second
    WallTime started;
    unsigned shard_index = 0;
    unsigned shard_count = 1;
    std::size_t zones = 0;

    std::uint64_t runs = 0;
    std::uint64_t runs_discarded = 0;          // repeated, because this host's network may have been down
    std::uint64_t runs_with_local_errors = 0;  // such as a lack of file descriptors
    std::uint64_t helper_failures = 0;         // test cases that lacked an outside service, such as AS look-ups
    std::uint64_t pulses = 0;
    std::uint64_t runs_after_pulse = 0;  // that a pulse, or the expiry of a signature, asked for
    std::size_t runs_in_progress = 0;
    std::size_t runs_waiting = 0;  // due, and not yet started
    EngineCounters engine;         // queries and replies
    Histogram schedule_lag;
    Histogram run_duration;
    Duration current_lag{};  // of the run that has waited longest
    Bottleneck bottleneck = Bottleneck::none;

    // By Family. Empty if the profile turns the family off, and until the first probe has ended.
    std::array<std::optional<bool>, families.size()> network_up;
    std::array<bool, families.size()> network_intercepted{};
    std::array<std::optional<bool>, families.size()> network_tcp_up;  // also empty while the family is down
    bool network_congested = false;

    bool reload_succeeded = true;
    WallTime configured;  // the last successful load
    std::size_t bad_list_lines = 0;
    std::size_t failing_sources = 0;  // zone lists and catalog zones that cannot be read now

    RegistrationStats registrations;

    bool store_healthy = true;
    bool alert_log_healthy = true;
    std::size_t events_unwritten = 0;

    std::array<std::uint64_t, event_levels.size() * event_kinds.size()> event_counts{};

private:
    static std::size_t event_index(Level level, EventKind kind) {
        const auto rank = static_cast<std::size_t>(level) - static_cast<std::size_t>(Level::notice);
        return (rank * event_kinds.size()) + static_cast<std::size_t>(kind);
    }
};

}  // namespace zonewarden
