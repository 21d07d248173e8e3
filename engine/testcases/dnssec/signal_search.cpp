#include "engine/testcases/dnssec/signal_search.hpp"
#include "engine/dns/referral.hpp"

namespace zonewarden::dnssec {
namespace {

constexpr std::size_t max_signal_cuts = 8;
// Asked at once, after the first server of a cut has failed.
constexpr std::size_t max_signal_fallbacks = 7;

bool settles_name(const Reply* reply, const ZoneCut& cut) {
    return reply != nullptr && reply->is_definite() && referral_below(*reply, cut.zone) == nullptr;
}

// An authoritative answer or a referral towards the name; null if no server gives either.
Task<const Reply*> ask_cut(Check& check, const ZoneCut& cut, const Query& query) {
    const auto leads_on = [&](const Reply* reply) {
        const Name* next = reply != nullptr ? referral_below(*reply, cut.zone) : nullptr;
        return settles_name(reply, cut) || (next != nullptr && query.name.is_within(*next));
    };
    if (cut.servers.empty()) co_return nullptr;
    const Reply* first = co_await check.ask(cut.servers.front(), query);
    if (leads_on(first)) co_return first;

    Servers others(cut.servers.begin() + 1, cut.servers.end());
    others.resize(std::min(others.size(), max_signal_fallbacks));
    for (const Answer& answer : co_await check.ask_each(others, query)) {
        if (leads_on(answer.reply)) co_return answer.reply;
    }
    co_return nullptr;
}

// Adds the signer to the route where one server holds it and the zone above, so that no referral showed it.
void note_signer(BootstrapSignal& signal, const Name& name) {
    for (const SignedSet& set : signal.sets) {
        if (set.rrset.empty() || set.signatures.empty()) continue;
        const Name& signer = set.signatures.front().signer;
        if (signer == name) {
            signal.status = BootstrapSignal::Status::at_cut;
        } else if (name.is_below(signer) && signer.is_below(signal.route.back().zone)) {
            signal.route.push_back({signer, signal.route.back().servers});
        }
        return;
    }
}

Task<> read_signal(Check& check, const Name& name, const Reply& cds, BootstrapSignal& signal) {
    using enum BootstrapSignal::Status;
    if (cds.rcode == Rcode::nxdomain) {
        signal.status = absent;
        co_return;
    }
    const Reply* cdnskey = co_await ask_cut(check, signal.route.back(), Query(name, RrType::cdnskey).with_dnssec());
    if (!settles_name(cdnskey, signal.route.back())) co_return;

    signal.sets = {SignedSet(cds.answer, RrType::cds, name), SignedSet(cdnskey->answer, RrType::cdnskey, name)};
    signal.status = signal.sets[0].rrset.empty() && signal.sets[1].rrset.empty() ? absent : found;
    note_signer(signal, name);
}

}  // namespace

Task<BootstrapSignal> find_signal(Check& check, const Name& name) {
    const auto query = Query(name, RrType::cds).with_dnssec();
    BootstrapSignal signal;
    ZoneCut next{Name(), check.settings().root};
    while (signal.route.size() < max_signal_cuts) {
        const auto barred =
            std::erase_if(next.servers, [&](const Server& each) { return !check.can_ask(each.address); });
        const ZoneCut& cut = signal.route.emplace_back(std::exchange(next, {}));
        if (cut.servers.empty() && barred > 0) signal.status = BootstrapSignal::Status::not_asked;

        const Reply* reply = co_await ask_cut(check, cut, query);
        if (reply == nullptr) break;
        if (settles_name(reply, cut)) {
            co_await read_signal(check, name, *reply, signal);
            break;
        }
        next.zone = *referral_below(*reply, cut.zone);
        if (next.zone == name) {
            signal.status = BootstrapSignal::Status::at_cut;
            break;
        }
        next.servers = co_await servers_in_referral(check, *reply, next.zone, cut.zone);
    }
    co_return signal;
}

}  // namespace zonewarden::dnssec
