#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "engine/net/uv_clock.hpp"

// The two ways in which the outside reaches the loop.
namespace zonewarden {

// Work from other threads.
class LoopInbox {
public:
    explicit LoopInbox(UvClock& clock);
    LoopInbox(const LoopInbox&) = delete;
    LoopInbox& operator=(const LoopInbox&) = delete;
    ~LoopInbox();

    // From any thread. What is still waiting when the loop stops is dropped.
    void post(std::function<void()> work);

private:
    void drain();

    uv_async_t* handle_;
    std::mutex mutex_;
    std::vector<std::function<void()>> waiting_;
};

class SignalWatch {
public:
    SignalWatch(UvClock& clock, int signal_number, std::function<void()> callback);
    SignalWatch(const SignalWatch&) = delete;
    SignalWatch& operator=(const SignalWatch&) = delete;
    ~SignalWatch();

private:
    uv_signal_t* handle_;
    std::function<void()> callback_;
};

}  // namespace zonewarden
