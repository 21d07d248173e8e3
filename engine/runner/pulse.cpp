#include "engine/runner/pulse.hpp"

#include <algorithm>
#include <optional>

#include "engine/base/once.hpp"
#include "engine/check/settings.hpp"
#include "engine/net/exchange.hpp"

namespace zonewarden {
namespace {

// For a zone that is down: enough to reach each server of most zones.
constexpr std::size_t max_queries_per_pulse = 4;
// For a query that failed before. Another time-out is no news, so it need not be as certain.
constexpr unsigned attempts_after_failure = 3;

// The queries of one pulse.
class PulseQueries {
public:
    PulseQueries(Network& network, const Settings& settings, const PulseOptions& options)
        : network_(network),
          settings_(settings),
          options_(options),
          wake_(network.clock, [this] { waiters_.wake_all(); }) {}

    bool can_ask(const IpAddress& address) const {
        const Family family = address.family();
        if (!settings_.profile.enables(family) || options_.blind[static_cast<std::size_t>(family)]) return false;
        return options_.undelegated || settings_.allow_local_addresses || !address.is_local() ||
               !settings_.has_public_root();
    }

    const Exchange& send(const IpAddress& address, Query query, bool failed_before) {
        RetryPolicy retry = settings_.profile.retry;
        if (failed_before) {
            retry.attempts = std::min(retry.attempts, attempts_after_failure);
            retry.timeout = std::min<Duration>(retry.timeout, attempts_after_failure * retry.interval);
        }
        Sent& sent = sent_.at(count_++);
        sent.wake = &wake_;
        const ExchangeOptions how{.tcp_blocked = options_.tcp_blocked[static_cast<std::size_t>(address.family())]};
        sent.exchange = std::make_shared<Exchange>(network_, retry, address, std::move(query), how);
        sent.exchange->observe(sent);
        sent.exchange->start();
        return *sent.exchange;
    }

    // Until one of the queries ends.
    WaitList::Awaiter wait() { return waiters_.wait(); }
    // The same, but no longer than until a query is first repeated.
    WaitList::Awaiter wait_briefly() {
        wake_.start(settings_.profile.retry.interval);
        return wait();
    }
    WallTime now() const { return network_.clock.wall_time(); }

private:
    struct Sent final : Exchange::Observer {
        void on_finished() override { wake->start_soon(); }

        Timer* wake = nullptr;
        std::shared_ptr<Exchange> exchange;
    };

    Network& network_;
    const Settings& settings_;
    const PulseOptions& options_;
    WaitList waiters_;
    Timer wake_;
    std::array<Sent, max_queries_per_pulse> sent_;
    std::size_t count_ = 0;
};

// The first target from `start` on, going round, that fits.
template <class Predicate>
std::optional<std::size_t> find_target(const PulseBaseline& baseline, std::size_t start, Predicate fits) {
    for (std::size_t step = 0; step < baseline.targets.size(); ++step) {
        const std::size_t index = (start + step) % baseline.targets.size();
        if (fits(baseline.targets[index])) return index;
    }
    return std::nullopt;
}

Task<PulseResult> look_for_outage(PulseQueries& queries, DigestCache& cache, const Name& zone,
                                  const PulseBaseline& baseline, std::size_t turn) {
    using Target = PulseBaseline::Target;
    PulseResult result;
    const auto ask = [&](std::size_t index) -> const Exchange& {
        const Target& target = baseline.targets[index];
        return queries.send(target.address, Query(zone, RrType::soa).with_dnssec(), target.state == SoaState::silent);
    };
    bool changed = false;
    // Returns whether the answer is a good one.
    const auto judge = [&](std::size_t index, const Exchange& exchange) {
        const SoaState before = baseline.targets[index].state;
        if (exchange.local_error() != 0 || exchange.lacked_tcp()) return true;  // which says nothing about the zone
        const SoaState state = soa_state_of(exchange.reply(), zone, baseline.keys, queries.now(), cache);
        if (state == before) return works(state);
        result.new_states.emplace_back(index, state);
        changed = changed || before != SoaState::unknown || !works(state);
        if (!works(state)) result.had_failure[static_cast<std::size_t>(exchange.server().family())] = true;
        result.had_timeout = result.had_timeout || state == SoaState::silent;
        return works(state) && before != SoaState::valid;
    };

    const auto first = find_target(baseline, turn, [&](const Target& each) { return queries.can_ask(each.address); });
    if (!first) co_return result;
    const Exchange& first_exchange = ask(*first);
    co_await queries.wait_briefly();
    const bool prompt = first_exchange.finished();
    bool any_good = prompt && judge(*first, first_exchange);

    // Half way round the list is another server, if the zone has one.
    const auto second = find_target(baseline, *first + (baseline.targets.size() / 2), [&](const Target& each) {
        const bool may_work = each.state == SoaState::unknown || each.state >= SoaState::bogus;
        return !any_good && may_work && each.address != first_exchange.server() && queries.can_ask(each.address);
    });
    if (second) {
        const Exchange& second_exchange = ask(*second);
        while (!second_exchange.finished()) co_await queries.wait();
        any_good = judge(*second, second_exchange);
    }
    while (!first_exchange.finished()) co_await queries.wait();
    if (!prompt) any_good = judge(*first, first_exchange) || any_good;

    if (changed) result.change = any_good ? PulseResult::Change::partial : PulseResult::Change::outage;
    co_return result;
}

Task<PulseResult> look_for_recovery(PulseQueries& queries, const PulseBaseline& baseline, std::size_t turn) {
    std::vector<const PulseBaseline::FailingQuery*> usable;
    for (const auto& each : baseline.failing) {
        if (queries.can_ask(each.address)) usable.push_back(&each);
    }
    // Evenly spaced, so that they go to different servers.
    const std::size_t count = std::min(usable.size(), max_queries_per_pulse);
    std::vector<std::pair<const PulseBaseline::FailingQuery*, const Exchange*>> asked;
    for (std::size_t number = 0; number < count; ++number) {
        const auto* failing = usable[(turn + number * usable.size() / count) % usable.size()];
        asked.emplace_back(failing, &queries.send(failing->address, failing->query, true));
    }
    const auto differs = [&queries](const auto& each) {
        const auto& [failing, exchange] = each;
        return exchange->finished() && exchange->reply() != nullptr &&
               reply_digest(exchange->reply(), failing->with_signatures, queries.now()) != failing->digest;
    };
    while (!std::all_of(asked.begin(), asked.end(), [](const auto& each) { return each.second->finished(); })) {
        co_await queries.wait();
        if (std::any_of(asked.begin(), asked.end(), differs)) co_return PulseResult{PulseResult::Change::recovery};
    }
    co_return PulseResult();
}

}  // namespace

const IpAddress& first_address(const PulseBaseline& baseline, std::size_t turn) {
    return baseline.zone_is_down() ? baseline.failing[turn % baseline.failing.size()].address
                                   : baseline.targets[turn % baseline.targets.size()].address;
}

Task<PulseResult> take_pulse(Network& network, DigestCache& cache, const Settings& settings, const Name& zone,
                             const PulseBaseline& baseline, PulseOptions options) {
    PulseQueries queries(network, settings, options);
    if (baseline.zone_is_down()) co_return co_await look_for_recovery(queries, baseline, options.turn);
    co_return co_await look_for_outage(queries, cache, zone, baseline, options.turn);
}

}  // namespace zonewarden
