#include "engine/resolve/session.hpp"

#include <algorithm>
#include <system_error>

#include "engine/resolve/inconclusive.hpp"

namespace zonewarden {
namespace {

constexpr std::size_t usual_questions = 160;
// The least time that ask_impatiently() gives a silent address. Most round trips are well below it.
constexpr Duration min_patience = std::chrono::milliseconds(400);

}  // namespace

Session::Session(Network& network, SharedCache& cache, SessionOptions options)
    : network_(network),
      cache_(cache),
      options_(std::move(options)),
      arena_(usual_questions * (sizeof(Slots::value_type) + 2 * sizeof(void*))),
      deadline_(
          network.clock, options_.deadline, [this] { return is_rate_limited(); },
          [this](Deadline::Expiry expiry) { stop(expiry); }) {
    slots_.reserve(usual_questions);
    in_order_.reserve(usual_questions);
    not_sent_.finished = true;
    if (options_.replay == nullptr) {
        deadline_.start();
        return;
    }
    stopped_ = true;
    if (options_.replay_deadline) limit_log_.note_missed_deadline(*options_.replay_deadline);
    for (const RecordedExchange& recorded : *options_.replay) {
        Slot& slot = add_slot({recorded.server, recorded.query}).second;
        slot.reply = recorded.reply.get();
        slot.round_trip = recorded.round_trip;
        slot.finished = true;
    }
}

AddressUse Session::use_of(const IpAddress& server) {
    const AddressUse of_family = options_.family_use[static_cast<std::size_t>(server.family())];
    if (server.empty() || of_family == AddressUse::disabled) return AddressUse::disabled;
    if (!options_.block_local_addresses || !server.is_local()) return of_family;
    limit_log_.blocked_addresses.insert(server);
    return AddressUse::blocked;
}

Sharing Session::effective(Sharing sharing, const Query& query) const {
    return options_.replay != nullptr || sharing == Sharing::exact || query.name.is_within(zone()) ? Sharing::none
                                                                                                   : sharing;
}

Session::Slots::value_type& Session::add_slot(const ExchangeKey& key) {
    const auto [position, added] = slots_.try_emplace(key, *this);
    if (added) in_order_.push_back(&*position);
    return *position;
}

Session::Slot& Session::slot_for(const IpAddress& server, const Query& query, Sharing sharing) {
    ExchangeKey key(server, query);
    if (const auto known = slots_.find(key); known != slots_.end()) return known->second;
    if (options_.replay != nullptr) return unrecorded_;
    if (stopped_) throw Inconclusive("the run was stopped");
    if (slots_.size() >= limits::queries_per_run.value) limit_log_.give_up(limits::queries_per_run);
    if (reply_octets_ > limits::reply_octets_per_run.value) limit_log_.give_up(limits::reply_octets_per_run);

    sharing = effective(sharing, query);
    auto exchange = sharing == Sharing::none ? nullptr : cache_.find(key, sharing, options_.max_shared_age);
    const bool fresh = !exchange;
    if (fresh) {
        exchange = std::make_shared<Exchange>(network_, options_.retry, server, query,
                                              ExchangeOptions{.tcp_blocked = is_tcp_blocked(server)});
    }
    key.query = &exchange->query();
    Slot& slot = add_slot(key).second;
    slot.exchange = std::move(exchange);
    if (slot.exchange->finished()) {
        slot.on_finished();
    } else {
        slot.exchange->observe(slot);
    }
    if (fresh) {
        ++queries_sent_;
        slot.put_in_cache = sharing != Sharing::none;
        if (slot.put_in_cache) cache_.insert(slot.exchange);
        slot.exchange->start();
    }
    return slot;
}

void Session::Slot::on_finished() {
    finished = true;
    reply = exchange->reply();
    round_trip = exchange->round_trip();
    if (reply != nullptr) session.reply_octets_ += reply->wire.size();
    if (put_in_cache) session.cache_.weigh(*exchange);
    waiters.wake_all();
}

// A shared exchange goes on without this run, so that even a slow reply shows the next run that the server is back.
void Session::Slot::give_up_if_silent() {
    if (finished || session.stopped_ || !session.is_silent(exchange->server())) return;
    const Instant now = session.clock().now();
    const Duration wait = std::max(min_patience, 2 * session.network_.history.round_trip(exchange->server()));
    const Instant until = exchange->first_sent().value_or(now) + wait;
    if (now < until) return patience->start_at(until);
    unlink();
    finished = true;
    waiters.wake_all();
}

const Reply* Session::reply_of(const Slot& slot) {
    if (&slot == &unrecorded_ && !options_.replay_deadline && !contains(options_.tcp_blocked, true)) {
        limit_log_.local_failure = "the recording lacks a question that this run asks";
    }
    if (!slot.finished) throw Inconclusive("the run was stopped");
    if (slot.exchange && slot.exchange->lacked_tcp()) throw Inconclusive("the reply needs TCP, which is blocked");
    if (slot.exchange && slot.exchange->local_error() != 0) {
        limit_log_.local_failure =
            "cannot send a query: " + std::generic_category().message(slot.exchange->local_error());
        throw Inconclusive(limit_log_.local_failure);
    }
    return slot.reply;
}

IpAddress Session::address_to_ask(const IpAddress& server, const Query& query, Sharing sharing) const {
    if (options_.sample == nullptr || sharing == Sharing::exact) return server;
    const auto found = options_.sample->representatives.find(server);
    if (found == options_.sample->representatives.end() || !query.name.is_within(zone())) return server;
    // An address that serves the parent too gives the DS set, which its representative may not have.
    const bool always_asked =
        query.type == RrType::ds || (query.type == RrType::soa && query == Query(zone(), RrType::soa));
    return always_asked ? server : found->second;
}

Session::PendingReply Session::ask(const IpAddress& server, const Query& query, Sharing sharing) {
    return {*this, use_of(server) == AddressUse::usable
                       ? slot_for(address_to_ask(server, query, sharing), query, sharing)
                       : not_sent_};
}

Session::PendingReply Session::ask_impatiently(const IpAddress& server, const Query& query, Sharing sharing) {
    if (!is_silent(server) || use_of(server) != AddressUse::usable) return ask(server, query, sharing);
    Slot& slot = slot_for(address_to_ask(server, query, sharing), query, sharing);
    if (!slot.finished && !slot.patience) {
        slot.patience = std::make_unique<Timer>(clock(), [&slot] { slot.give_up_if_silent(); });
        slot.patience->start_soon();
    }
    return {*this, slot};
}

bool Session::is_silent(const IpAddress& server) {
    return options_.replay == nullptr && network_.history.is_silent(server, clock().now());
}

bool Session::is_tcp_blocked(const IpAddress& server) const {
    return options_.tcp_blocked[static_cast<std::size_t>(server.family())];
}

bool Session::is_cached(const IpAddress& server, const Query& query, Sharing sharing) {
    if (effective(sharing, query) == Sharing::none) return false;
    const auto exchange = cache_.find({server, query}, sharing, options_.max_shared_age);
    return exchange && exchange->finished();
}

bool Session::are_cached(const SourceExchanges& sources) {
    for (const auto& step : sources) {
        const auto exchange = step.lock();
        if (!exchange || effective(Sharing::for_ttl, exchange->query()) == Sharing::none) return false;
        const ExchangeKey key(exchange->server(), exchange->query());
        if (use_of(key.server) != AddressUse::usable) return false;
        if (cache_.find(key, Sharing::for_ttl, options_.max_shared_age) != exchange) return false;
        // A recording holds one reply to a question.
        const auto own = options_.record ? slots_.find(key) : slots_.end();
        if (own != slots_.end() && own->second.reply != exchange->reply()) return false;
    }
    return !stopped_;
}

void Session::add_to_recording(const SourceExchanges& sources) {
    if (!options_.record) return;
    for (const auto& step : sources) {
        const auto exchange = step.lock();
        Slot& slot = add_slot({exchange->server(), exchange->query()}).second;
        if (slot.exchange) continue;
        slot.exchange = exchange;
        slot.on_finished();
    }
}

bool Session::is_rate_limited() const {
    return std::any_of(in_order_.begin(), in_order_.end(), [](const Slots::value_type* entry) {
        return !entry->second.finished && entry->second.exchange->held_back();
    });
}

void Session::stop(Deadline::Expiry expiry) {
    if (expiry == Deadline::Expiry::slow_servers) {
        limit_log_.note_missed_deadline(options_.deadline);
    } else {
        limit_log_.local_failure = "the limits on queries held the run back for too long";
    }
    // No slot is added from here on, and the run yields before it ends, so the list outlives the loop.
    stopped_ = true;
    for (auto* entry : in_order_) entry->second.waiters.wake_all();
}

void Session::for_each_exchange(const std::function<void(const Outcome&)>& visit) const {
    for (const auto* entry : in_order_) {
        const auto& [key, slot] = *entry;
        if (!slot.has_outcome()) continue;
        const Protocol protocol = slot.exchange ? slot.exchange->protocol() : key.query->protocol;
        visit({key.server, *key.query, slot.reply, slot.round_trip, protocol});
    }
}

std::vector<RecordedExchange> Session::recorded() const {
    if (options_.replay != nullptr) return *options_.replay;
    std::vector<RecordedExchange> exchanges;
    exchanges.reserve(in_order_.size());
    for (const auto* entry : in_order_) {
        const auto& [key, slot] = *entry;
        if (!slot.has_outcome()) continue;
        // A reply that came after the run had given up on it is left out.
        auto reply = slot.reply != nullptr ? slot.exchange->shared_reply() : nullptr;
        exchanges.push_back({key.server, *key.query, std::move(reply), slot.round_trip});
    }
    return exchanges;
}

}  // namespace zonewarden
