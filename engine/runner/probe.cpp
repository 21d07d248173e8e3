#include "engine/runner/probe.hpp"

#include <algorithm>
#include <cerrno>
#include <deque>

#include "engine/base/once.hpp"

namespace zonewarden {
namespace {

// One root server is usually enough; the next is asked if it takes longer than this.
constexpr Duration probe_stagger = std::chrono::milliseconds(200);
// With 5% loss each way, more than half of this many are lost in one burst of 2,500.
constexpr std::size_t flows_in_burst = 8;

// A temporary lack of descriptors or buffers. A firewall on this host, or no address of the family, means "down".
bool is_shortage(int error) { return error != 0 && error != EPERM && error != EADDRNOTAVAIL; }

// A resolver with a copy of the root zone may set AA, but no public root server offers recursion.
bool is_from_root_server(const Reply* reply, const Settings& settings) {
    return reply != nullptr && reply->is_authoritative() && reply->answer.has(RrType::soa, Name()) &&
           !(reply->ra && settings.has_public_root());
}

// Queries for the root's SOA record.
class RootQueries {
public:
    RootQueries(Network& network, const RetryPolicy& policy, Protocol protocol)
        : network_(network),
          policy_(policy),
          protocol_(protocol),
          wake_(network.clock, [this] { waiters_.wake_all(); }) {}

    void send(const IpAddress& server) {
        Attempt& attempt = attempts_.emplace_back(wake_);
        attempt.exchange = std::make_shared<Exchange>(
            network_, policy_, server, Query(Name(), RrType::soa).over(protocol_), ExchangeOptions{.new_flow = true});
        attempt.exchange->observe(attempt);
        attempt.exchange->start();
    }

    // Resumes when a query ends, or at the time given to wake_after().
    WaitList::Awaiter wait() { return waiters_.wait(); }
    void wake_after(Duration delay) { wake_.start(delay); }

    // The first exchange for which this holds, or null.
    const Exchange* find(auto holds) const {
        const auto found = std::find_if(attempts_.begin(), attempts_.end(),
                                        [&](const Attempt& each) { return holds(*each.exchange); });
        return found != attempts_.end() ? found->exchange.get() : nullptr;
    }
    bool in_flight() const {
        return find([](const Exchange& each) { return !each.finished(); }) != nullptr;
    }
    std::size_t answered() const {
        return static_cast<std::size_t>(std::count_if(
            attempts_.begin(), attempts_.end(), [](const Attempt& each) { return each.exchange->reply() != nullptr; }));
    }

private:
    struct Attempt final : Exchange::Observer {
        explicit Attempt(Timer& to_wake) : wake(to_wake) {}
        void on_finished() override { wake.start_soon(); }

        Timer& wake;
        std::shared_ptr<Exchange> exchange;
    };

    Network& network_;
    RetryPolicy policy_;
    Protocol protocol_;
    WaitList waiters_;
    Timer wake_;
    std::deque<Attempt> attempts_;
};

Task<bool> loses_burst(Network& network, const Settings& settings, const RootProbe& root) {
    const Duration wait = settings.profile.retry.interval + 2 * root.round_trip;
    RootQueries queries(network, {.attempts = 1, .interval = wait, .timeout = wait}, Protocol::udp);
    for (std::size_t sent = 0; sent < flows_in_burst; ++sent) queries.send(root.server);
    const auto most_are_lost = [&queries] { return 2 * queries.answered() < flows_in_burst; };
    while (most_are_lost() && queries.in_flight()) co_await queries.wait();
    co_return most_are_lost();
}

}  // namespace

Task<RootProbe> probe_root(Network& network, const Settings& settings, Family family, Protocol protocol) {
    if (!settings.profile.enables(family)) co_return RootProbe();
    Addresses untried = addresses_of(settings.root);
    std::erase_if(untried, [family](const IpAddress& address) { return address.family() != family; });
    if (untried.empty()) co_return RootProbe();
    // They are tried from the back, so those that have timed out lately go last.
    std::partition(untried.begin(), untried.end(), [&network](const IpAddress& address) {
        return network.history.is_silent(address, network.clock.now());
    });

    RetryPolicy policy = settings.profile.retry;
    // The next server takes the place of a second connection.
    if (protocol == Protocol::tcp && untried.size() > 1) policy.attempts = 1;
    RootQueries queries(network, policy, protocol);
    while (!untried.empty() || queries.in_flight()) {
        if (!untried.empty()) {
            queries.wake_after(probe_stagger);
            queries.send(untried.back());
            untried.pop_back();
        }
        co_await queries.wait();
        const Exchange* proof =
            queries.find([&](const Exchange& each) { return is_from_root_server(each.reply(), settings); });
        if (proof != nullptr) co_return RootProbe{Reachability::up, proof->server(), proof->round_trip()};
    }
    if (queries.answered() > 0) co_return RootProbe{Reachability::intercepted};
    const bool shortage = queries.find([](const Exchange& each) { return is_shortage(each.local_error()); }) != nullptr;
    co_return RootProbe{shortage ? Reachability::unknown : Reachability::down};
}

Task<NewFlows> probe_new_flows(Network& network, const Settings& settings, Family family, RootProbe last) {
    // At once, since the queries that crowd the table may have timed out by the time that a probe gets through.
    if (!co_await loses_burst(network, settings, last)) co_return NewFlows::pass;
    last = co_await probe_root(network, settings, family, Protocol::udp);
    const bool again = last.reachability == Reachability::up && co_await loses_burst(network, settings, last);
    co_return again ? NewFlows::lost : NewFlows::doubtful;
}

}  // namespace zonewarden
