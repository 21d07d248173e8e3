#pragma once

#include <functional>

#include "daemon/registration/state.hpp"
#include "engine/base/task_group.hpp"
#include "engine/rdap/client.hpp"

namespace zonewarden {

// Gives a client the last good copy of its bootstrap URL, and fetches a new one each day.
class BootstrapFollower {
public:
    // Called after each attempt, with the new copy or with nothing.
    using Listener = std::function<void(std::optional<BootstrapCopy>)>;

    BootstrapFollower(Clock& clock, rdap::Client& client, std::optional<BootstrapCopy> stored, Listener listener)
        : clock_(clock), client_(client), copy_(std::move(stored)), listener_(std::move(listener)) {}

    // Does nothing if it is running, or if the client has no bootstrap URL.
    void start();
    void stop();
    // The last attempt failed.
    bool failing() const { return failures_ > 0; }

private:
    Duration use_copy();
    Task<> follow(Duration wait);

    Clock& clock_;
    rdap::Client& client_;
    std::optional<BootstrapCopy> copy_;
    Listener listener_;
    unsigned failures_ = 0;
    TaskGroup task_;
};

}  // namespace zonewarden
