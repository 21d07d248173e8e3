#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "engine/net/uv_clock.hpp"

// How other threads and signals reach the event loop.
namespace zonewarden {

// Runs functions from other threads on the event loop.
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

// Calls `callback` on the event loop when the signal arrives.
class SignalHandler {
public:
    SignalHandler(UvClock& clock, int signal_number, std::function<void()> callback);
    SignalHandler(const SignalHandler&) = delete;
    SignalHandler& operator=(const SignalHandler&) = delete;
    ~SignalHandler();

private:
    uv_signal_t* handle_;
    std::function<void()> callback_;
};

}  // namespace zonewarden
