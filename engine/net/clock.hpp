#pragma once

#include <coroutine>
#include <functional>
#include <optional>
#include <vector>

#include "engine/base/queue.hpp"
#include "engine/base/time.hpp"

namespace zonewarden {

class Clock;

// Calls back once for each start, from the loop. Destroying it stops it, and the callback may do so.
class Timer : public Link {
public:
    Timer(Clock& clock, std::function<void()> callback) : clock_(clock), callback_(std::move(callback)) {}
    ~Timer() { stop(); }

    void start_at(Instant when);
    void start(Duration delay);
    // As soon as the running callback has returned.
    void start_soon();
    void stop();
    bool active() const { return linked() || position_ != idle; }

private:
    friend class Clock;
    static constexpr std::size_t idle = static_cast<std::size_t>(-1);

    Clock& clock_;
    std::function<void()> callback_;
    std::size_t position_ = idle;  // in the clock's heap
};

// Time and timers. A subclass supplies the time and calls fire_due(): from libuv, or by jumping ahead in a test.
class Clock {
public:
    class Sleep : public std::suspend_always {
    public:
        Sleep(Clock& clock, Duration delay) : delay_(delay), timer_(clock, [this] { caller_.resume(); }) {}
        void await_suspend(std::coroutine_handle<> caller);

    private:
        Duration delay_;
        std::coroutine_handle<> caller_;
        Timer timer_;
    };

    Clock() = default;
    Clock(const Clock&) = delete;
    Clock& operator=(const Clock&) = delete;
    virtual ~Clock() = default;

    virtual Instant now() const = 0;
    virtual WallTime wall_time() const = 0;

    Sleep sleep(Duration delay) { return {*this, delay}; }
    // Lets the callback that resumed the caller return first.
    Sleep yield() { return sleep(Duration::zero()); }

protected:
    // When the next timer is due; Instant() if one is due at once.
    std::optional<Instant> next_due() const;
    // Fires the timers due by `horizon` in order, and all that are started with start_soon().
    void fire_due(Instant horizon);

private:
    friend class Timer;
    struct Entry {
        Instant when;
        std::uint64_t sequence;
        Timer* timer;
    };

    void insert(Timer& timer, Instant when);
    void remove(Timer& timer);
    void settle(std::size_t position);

    std::vector<Entry> heap_;
    std::uint64_t sequence_ = 0;
    Queue<Timer> soon_;
};

}  // namespace zonewarden
