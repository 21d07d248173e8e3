#pragma once

#include <functional>

#include "engine/net/clock.hpp"

namespace zonewarden {

// Ends a run that takes too long. Time in which its queries wait for our own rate limits does not count.
class Deadline {
public:
    enum class Expiry : std::uint8_t { slow_servers, rate_limited };

    Deadline(Clock& clock, Duration limit, std::function<bool()> is_rate_limited, std::function<void(Expiry)> on_expiry)
        : limit_(limit),
          is_rate_limited_(std::move(is_rate_limited)),
          on_expiry_(std::move(on_expiry)),
          timer_(clock, [this] { on_tick(); }) {}

    void start() { timer_.start(tick); }

private:
    static constexpr Duration tick = std::chrono::seconds(1);
    // However much of it was spent waiting for the rate limits, a run ends after this many times the limit.
    static constexpr int max_stretch = 10;

    void on_tick() {
        elapsed_ += tick;
        if (!is_rate_limited_()) counted_ += tick;
        if (counted_ >= limit_) return on_expiry_(Expiry::slow_servers);
        if (elapsed_ >= limit_ * max_stretch) return on_expiry_(Expiry::rate_limited);
        start();
    }

    Duration limit_;
    Duration elapsed_{};
    Duration counted_{};
    std::function<bool()> is_rate_limited_;
    std::function<void(Expiry)> on_expiry_;
    Timer timer_;
};

}  // namespace zonewarden
