#pragma once

#include <uv.h>

#include "engine/base/task.hpp"
#include "engine/net/clock.hpp"

namespace zonewarden {

// The libuv loop, with the real time. Declare it before everything that holds a timer or a handle.
class UvClock final : public Clock {
public:
    UvClock();
    ~UvClock() override;

    Instant now() const override;
    WallTime wall_time() const override;
    uv_loop_t* loop() { return &loop_; }

    // Turns the loop until `finished` holds.
    void run_until(const std::function<bool()>& finished);

    template <class T>
    T run(Task<T> task) {
        task.start();
        run_until([&task] { return task.done(); });
        return task.take();
    }

private:
    uv_loop_t loop_{};
    uv_timer_t alarm_{};
};

}  // namespace zonewarden
