#include "engine/runner/probe.hpp"

#include <algorithm>
#include <cerrno>
#include <deque>

#include "engine/base/once.hpp"

namespace zonewarden {
namespace {

// One root server is usually enough; the next is asked if it takes longer than this.
constexpr Duration probe_stagger = std::chrono::milliseconds(200);
// A temporary lack of descriptors or buffers. A firewall on this host, or no address of the family, means "down".
bool is_shortage(int error) { return error != 0 && error != EPERM && error != EADDRNOTAVAIL; }

struct Attempt final : Exchange::Observer {
    explicit Attempt(Timer& to_wake) : wake(to_wake) {}
    void on_finished() override { wake.start_soon(); }

    Timer& wake;
    std::shared_ptr<Exchange> exchange;
};

}  // namespace

Task<Reachability> probe_root(Network& network, const Settings& settings, Family family) {
    if (!settings.profile.enables(family)) co_return Reachability::unknown;
    Addresses untried = addresses_of(settings.root);
    std::erase_if(untried, [family](const IpAddress& address) { return address.family() != family; });
    if (untried.empty()) co_return Reachability::unknown;

    WaitList waiters;
    Timer wake(network.clock, [&waiters] { waiters.wake_all(); });
    std::deque<Attempt> attempts;
    const auto any = [&attempts](auto holds) {
        return std::ranges::any_of(attempts, [&](const Attempt& each) { return holds(*each.exchange); });
    };
    while (!untried.empty() || any([](const Exchange& each) { return !each.finished(); })) {
        if (!untried.empty()) {
            Attempt& attempt = attempts.emplace_back(wake);
            attempt.exchange =
                std::make_shared<Exchange>(network, settings.profile.retry, untried.back(), Query(Name(), RrType::soa));
            untried.pop_back();
            attempt.exchange->observe(attempt);
            attempt.exchange->start();
            wake.start(probe_stagger);
        }
        co_await waiters.wait();
        if (any([](const Exchange& each) { return each.reply() != nullptr; })) co_return Reachability::up;
    }
    co_return any([](const Exchange& each) { return is_shortage(each.local_error()); }) ? Reachability::unknown
                                                                                        : Reachability::down;
}

}  // namespace zonewarden
