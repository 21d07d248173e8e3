#pragma once

#include "engine/resolve/session.hpp"

namespace zonewarden {

// The first reply that was accepted, or else the first of any kind.
struct FailoverResult {
    IpAddress server;
    const Reply* reply = nullptr;
    bool accepted = false;
    std::shared_ptr<Exchange> exchange;  // if it was accepted, except in a replay
};

// Asks one server after another until `accept` takes a reply. The next is asked before a slow one has timed out.
Task<FailoverResult> ask_with_failover(Session& session, Addresses servers, const Query& query, Sharing sharing,
                                       std::function<bool(const Reply&)> accept);

}  // namespace zonewarden
