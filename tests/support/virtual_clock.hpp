#pragma once

#include <stdexcept>

#include "engine/base/task.hpp"
#include "engine/net/clock.hpp"

namespace zonewarden::testing {

// Time that jumps from one timer to the next.
class VirtualClock final : public Clock {
public:
    static constexpr WallTime first_day = std::chrono::sys_days(std::chrono::year(2026) / 6 / 1);

    Instant now() const override { return now_; }
    WallTime wall_time() const override;
    // Moves the date alone, as an administrator or a suspend does.
    void step_wall_time(std::chrono::seconds step) { wall_steps_ += step; }

    void run_for(Duration span);
    // False if `limit` passed first.
    bool run_until(const std::function<bool()>& condition, Duration limit = std::chrono::hours(24));

    template <class T>
    T run(Task<T> task) {
        task.start();
        if (!run_until([&task] { return task.done(); })) throw std::logic_error("the task never ended");
        return task.take();
    }

private:
    // Well after Instant(), which stands for "at once" and "never yet".
    static constexpr Instant boot = Instant() + std::chrono::hours(24);

    Instant now_ = boot;
    std::chrono::seconds wall_steps_{};
};

}  // namespace zonewarden::testing
