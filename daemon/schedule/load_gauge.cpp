#include "daemon/schedule/load_gauge.hpp"

#include <fmt/core.h>

#include <limits>

namespace zonewarden {
namespace {

// No run is started while the average query waits this long for the overall limit.
constexpr double congested_wait_seconds = 0.5;
// The cheapest runs cost about this many, which bounds the starts that the overall limit can use in a second.
constexpr unsigned least_queries_a_run = 10;
constexpr double notable_wait_seconds = 0.05;
constexpr double busy_cpu_share = 0.85;
constexpr double weight_of_a_second = 0.2;
constexpr Duration time_to_catch_up = std::chrono::minutes(1);

double in_seconds(Duration duration) { return std::chrono::duration<double>(duration).count(); }

void blend(double& average, double sample) { average += weight_of_a_second * (sample - average); }

std::string_view remedy_for(Bottleneck cause) {
    switch (cause) {
        case Bottleneck::queries_per_second:
            return "queries wait for the overall limit; raise limits.queries_per_second or lengthen the intervals";
        case Bottleneck::per_server_queries_per_second:
            return "queries wait for the limit of one server; raise limits.per_server_queries_per_second, if the "
                   "servers allow it, or lengthen the intervals";
        case Bottleneck::cpu: return "one core is not enough; split the zones with `shard` or lengthen the intervals";
        default: return "all slots for runs are taken; raise limits.concurrent_runs or lengthen the intervals";
    }
}

}  // namespace

std::string_view to_text(Bottleneck bottleneck) {
    constexpr std::array<std::string_view, 5> names{"none", "concurrent_runs", "queries_per_second",
                                                    "per_server_queries_per_second", "cpu"};
    return names[static_cast<std::size_t>(bottleneck)];
}

void LoadGauge::update(const Reading& reading, const PacingLimits& limits) {
    const Reading before = std::exchange(last_, reading).value_or(reading);
    const auto queries = static_cast<double>(reading.engine.queries - before.engine.queries);
    const double held = in_seconds(reading.engine.held_by_overall_limit - before.engine.held_by_overall_limit);
    if (held > congested_wait_seconds * queries) {
        starts_left_ = 0;
    } else if (limits.queries_per_second == 0) {
        starts_left_ = std::numeric_limits<std::size_t>::max();
    } else {
        starts_left_ = std::max(1U, limits.queries_per_second / least_queries_a_run);
    }
    if (reading.now == before.now) return;

    blend(queries_, queries);
    blend(held_overall_, held);
    blend(held_by_servers_, in_seconds(reading.engine.held_by_server_limit - before.engine.held_by_server_limit));
    blend(cpu_, in_seconds(reading.cpu_time - before.cpu_time) / in_seconds(reading.now - before.now));

    const Bottleneck cause = tightest();
    // A long run that no limit held up was waiting for silent servers, and no setting mends that.
    const bool held_up = std::exchange(overran_, false) && cause != Bottleneck::concurrent_runs;
    if (reading.late || held_up) {
        behind_until_ = reading.now + time_to_catch_up;
        announce(cause, reading.now);
    } else if (bottleneck_ != Bottleneck::none && reading.now >= behind_until_) {
        bottleneck_ = Bottleneck::none;
        log_info("the checks are on schedule again");
    }
}

Bottleneck LoadGauge::tightest() const {
    if (cpu_ > busy_cpu_share) return Bottleneck::cpu;
    if (std::max(held_overall_, held_by_servers_) <= notable_wait_seconds * queries_)
        return Bottleneck::concurrent_runs;
    return held_overall_ >= held_by_servers_ ? Bottleneck::queries_per_second
                                             : Bottleneck::per_server_queries_per_second;
}

void LoadGauge::announce(Bottleneck cause, Instant now) {
    const bool is_news = std::exchange(bottleneck_, cause) == Bottleneck::none;
    if (reminders_.allows(now) || is_news) {
        log_warning(fmt::format("the checks are falling behind their intervals: {}", remedy_for(cause)));
    }
}

}  // namespace zonewarden
