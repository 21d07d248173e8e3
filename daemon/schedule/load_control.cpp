#include "daemon/schedule/load_control.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace zonewarden {
namespace {

// No run is started while the average query waits this long for the overall limit.
constexpr double congested_wait_seconds = 0.5;
// The smallest runs send about this many queries. Dividing the rate limit by it gives the most runs worth starting per
// second.
constexpr unsigned min_queries_per_run = 10;
constexpr double notable_wait_seconds = 0.05;
constexpr double busy_cpu_share = 0.85;
constexpr double smoothing_factor = 0.2;
constexpr Duration time_to_catch_up = std::chrono::minutes(1);
// Congestion halves the rate at which runs start. The rate then halves about every 7 s while that lasts, and doubles
// about every 7 s afterwards.
constexpr double start_limit_step = 1.1;
constexpr double min_starts_per_second = 0.5;
// The limit is lifted when it is this many times the rate that is used.
constexpr double unused_limit_factor = 4;

double in_seconds(Duration duration) { return std::chrono::duration<double>(duration).count(); }

void update_average(double& average, double sample) { average += smoothing_factor * (sample - average); }

std::string_view remedy_for(Bottleneck cause) {
    switch (cause) {
        case Bottleneck::queries_per_second:
            return "queries wait for the overall limit; raise limits.queries_per_second or lengthen the intervals";
        case Bottleneck::per_server_queries_per_second:
            return "queries wait for the limit of one server; raise limits.per_server_queries_per_second, if the "
                   "servers allow it, or lengthen the intervals";
        case Bottleneck::cpu: return "one core is not enough; split the zones with `shard` or lengthen the intervals";
        default:
            return "the limit on concurrent runs is reached; raise limits.concurrent_runs or lengthen the intervals";
    }
}

}  // namespace

std::string_view to_text(Bottleneck bottleneck) {
    constexpr std::array<std::string_view, 5> names{"none", "concurrent_runs", "queries_per_second",
                                                    "per_server_queries_per_second", "cpu"};
    return names[static_cast<std::size_t>(bottleneck)];
}

void LoadControl::update(const Sample& sample, const PacingLimits& limits) {
    const Sample before = std::exchange(last_, sample).value_or(sample);
    const auto queries = static_cast<double>(sample.engine.queries - before.engine.queries);
    const double waited = in_seconds(sample.engine.held_by_overall_limit - before.engine.held_by_overall_limit);
    if (waited > congested_wait_seconds * queries) {
        starts_left_ = 0;
    } else if (limits.queries_per_second == 0) {
        starts_left_ = std::numeric_limits<std::size_t>::max();
    } else {
        starts_left_ = std::max(1U, limits.queries_per_second / min_queries_per_run);
    }
    adapt_to_congestion(sample);
    if (sample.now == before.now) return;

    update_average(queries_, queries);
    update_average(overall_wait_, waited);
    update_average(per_server_wait_,
                   in_seconds(sample.engine.held_by_server_limit - before.engine.held_by_server_limit));
    update_average(cpu_, in_seconds(sample.cpu_time - before.cpu_time) / in_seconds(sample.now - before.now));

    const Bottleneck cause = find_bottleneck();
    // A long run that no rate limit delayed was waiting for time-outs, which no setting can fix.
    const bool rate_limited = std::exchange(overran_, false) && cause != Bottleneck::concurrent_runs;
    // No setting is to blame for a delay that congestion caused.
    if ((sample.late || rate_limited) && !start_limit_) {
        behind_until_ = sample.now + time_to_catch_up;
        report_bottleneck(cause, sample.now);
    } else if (bottleneck_ != Bottleneck::none && sample.now >= behind_until_) {
        bottleneck_ = Bottleneck::none;
        log_info("the checks are on schedule again");
    }
}

void LoadControl::adapt_to_congestion(const Sample& sample) {
    update_average(start_rate_, static_cast<double>(std::exchange(starts_, 0)));
    if (sample.congested) {
        start_limit_ =
            std::max(min_starts_per_second, start_limit_ ? *start_limit_ / start_limit_step : start_rate_ / 2);
    } else if (start_limit_ && *start_limit_ < unused_limit_factor * std::max(1.0, start_rate_)) {
        *start_limit_ *= start_limit_step;
    } else {
        start_limit_.reset();
        return;
    }
    double whole_starts = 0;
    start_credit_ = std::modf(start_credit_ + *start_limit_, &whole_starts);
    starts_left_ = std::min(starts_left_, static_cast<std::size_t>(whole_starts));
}

Bottleneck LoadControl::find_bottleneck() const {
    if (cpu_ > busy_cpu_share) return Bottleneck::cpu;
    if (std::max(overall_wait_, per_server_wait_) <= notable_wait_seconds * queries_)
        return Bottleneck::concurrent_runs;
    return overall_wait_ >= per_server_wait_ ? Bottleneck::queries_per_second
                                             : Bottleneck::per_server_queries_per_second;
}

void LoadControl::report_bottleneck(Bottleneck cause, Instant now) {
    const bool is_new = std::exchange(bottleneck_, cause) == Bottleneck::none;
    if (reminders_.allows(now) || is_new) {
        log_warning(fmt::format("the checks are falling behind their intervals: {}", remedy_for(cause)));
    }
}

}  // namespace zonewarden
