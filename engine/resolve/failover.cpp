#include "engine/resolve/failover.hpp"

#include <algorithm>
#include <iterator>

namespace zonewarden {
namespace {

// How long the first server has before the second is asked; later ones get less. Most round trips are well below it.
constexpr Duration first_failover_delay = std::chrono::milliseconds(400);

// Resumes when one of the queries ends, or after `timeout`.
class WhenAny : public std::suspend_always {
public:
    WhenAny(Clock& clock, const std::vector<Session::PendingReply>& queries, std::optional<Duration> timeout)
        : queries_(queries), timeout_(timeout), waiters_(queries.size()), timer_(clock, [this] { caller_.resume(); }) {}

    void await_suspend(std::coroutine_handle<> caller) {
        caller_ = caller;
        for (std::size_t index = 0; index < queries_.size(); ++index) {
            if (queries_[index].in_flight()) queries_[index].waiters().add(waiters_[index], caller);
        }
        if (timeout_) timer_.start(*timeout_);
    }

private:
    const std::vector<Session::PendingReply>& queries_;
    std::optional<Duration> timeout_;
    std::vector<Waiter> waiters_;
    std::coroutine_handle<> caller_;
    Timer timer_;
};

}  // namespace

Task<FailoverResult> ask_with_failover(Session& session, Addresses servers, const Query& query, Sharing sharing,
                                       std::function<bool(const Reply&)> accept) {
    std::erase_if(servers, [&](const IpAddress& server) { return session.use_of(server) != AddressUse::usable; });
    // Addresses that have timed out lately go last.
    Addresses silent;
    std::copy_if(servers.begin(), servers.end(), std::back_inserter(silent),
                 [&](const IpAddress& server) { return session.is_silent(server); });
    std::erase_if(servers, [&](const IpAddress& server) { return contains(silent, server); });
    append(servers, silent);
    // Otherwise every run would first try a dead server of a popular domain, for an answer that is in the cache.
    const auto cached = std::find_if(servers.begin(), servers.end(), [&](const IpAddress& server) {
        return session.is_cached(server, query, sharing);
    });
    if (cached != servers.end()) std::rotate(servers.begin(), cached, cached + 1);

    std::vector<Session::PendingReply> asked;
    while (true) {
        for (std::size_t index = 0; index < asked.size(); ++index) {
            const Reply* reply = asked[index].peek();
            if (reply != nullptr && accept(*reply)) {
                co_return FailoverResult{servers[index], reply, true, asked[index].exchange()};
            }
        }
        // A query that still waits for our own rate limit says nothing about its server.
        const bool rate_limited = !asked.empty() && asked.back().in_flight() && asked.back().exchange()->held_back();
        if (asked.size() < servers.size() && !rate_limited) {
            asked.push_back(session.ask(servers[asked.size()], query, sharing));
            if (!asked.back().in_flight()) continue;
        }
        if (std::none_of(asked.begin(), asked.end(), std::mem_fn(&Session::PendingReply::in_flight))) break;
        std::optional<Duration> delay;
        if (asked.size() < servers.size()) delay = first_failover_delay / asked.size();
        co_await WhenAny(session.clock(), asked, delay);
    }

    FailoverResult fallback;
    for (std::size_t index = asked.size(); index-- > 0;) {
        if (const Reply* reply = co_await asked[index]) fallback = {servers[index], reply};
    }
    co_return fallback;
}

}  // namespace zonewarden
