// Signatures are renewed at the point in their life at which this zone has renewed them before.
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/watch/memory.hpp"

namespace zonewarden::watch02 {
namespace {

using std::chrono::seconds;

// Shorter-lived signatures come from on-line signers, which have no schedule to learn and expire too soon for a
// warning.
constexpr Threshold shortest_lifetime{"SHORTEST_LIFETIME_SECONDS", 3 * 86400L};
constexpr std::size_t renewals_needed = 2;
constexpr std::size_t renewals_kept = 8;
// One for each kind of key. The SOA record would mislead: every change to the zone signs it anew.
constexpr std::array watched_types{RrType::dnskey, RrType::ns};

constexpr Tag stalled{
    .name = "W02_SIGNER_STALLED",
    .level = Level::warning,
    .message =
        "The newest signature over the {rrtype} set expires at {expiration}. This zone used to renew it by "
        "{renewal_due}, {usual_remaining} s before expiry.",
    .identity = "rrtype",
    .why = "The signer seems to have stopped. When the signatures expire, validating resolvers reject the whole zone.",
    .remedy =
        "Check the signer's log, its scheduled job, its keys or HSM, and the transfer from it to the public "
        "servers. If you changed the renewal policy, this stops after two renewals.",
    .reference = "RFC 6781, section 4.4.2.2",
    .nature = Nature::forewarning,
};

struct Signature {
    WallTime expiration;
    seconds lifetime{};
    std::uint32_t subject = 0;  // the RRset and the keys: a change of either causes an unscheduled renewal
};

struct RenewalHistory {
    static RenewalHistory read(WireReader& reader) {
        return {{watch::read_time(reader), seconds(reader.u32()), reader.u32()},
                watch::read_list(reader, [](WireReader& from) { return seconds(from.u32()); })};
    }
    void write(Bytes& out) const {
        watch::put_time(out, newest.expiration);
        put_u32(out, static_cast<std::size_t>(newest.lifetime.count()));
        put_u32(out, newest.subject);
        watch::put_list(out, remaining,
                        [](seconds left, Bytes& to) { put_u32(to, static_cast<std::size_t>(left.count())); });
    }

    void learn(const Signature& seen, bool from_every_server, WallTime now) {
        const bool new_policy = std::chrono::abs(seen.lifetime - newest.lifetime) > newest.lifetime / 4;
        if (seen.expiration < newest.expiration && !from_every_server) return;
        if (new_policy) {
            remaining.clear();
        } else if (seen.subject == newest.subject && seen.expiration >= newest.expiration) {
            // A signer that signs on demand moves the date a little in every run.
            if (seen.expiration - newest.expiration < newest.lifetime / 32) return;
            if (remaining.size() >= renewals_kept) remaining.erase(remaining.begin());
            remaining.push_back(std::max(newest.expiration - now, seconds(0)));
        }
        newest = seen;
    }

    // Ignores the renewal that came closest to expiry, so that one stall or monitor outage is not learnt as normal.
    std::optional<seconds> usual_remaining() const {
        if (remaining.size() < renewals_needed) return std::nullopt;
        auto sorted = remaining;
        std::sort(sorted.begin(), sorted.end());
        return sorted[sorted.size() > renewals_needed ? 1 : 0];
    }

    Signature newest;
    std::vector<seconds> remaining;  // of the old signature's life at each of the last renewals
};

struct State {
    static constexpr std::uint8_t version = 1;
    static State read(WireReader& reader) {
        return {reader.u32(), {RenewalHistory::read(reader), RenewalHistory::read(reader)}};
    }
    void write(Bytes& out) const {
        put_u32(out, ns_set);
        for (const RenewalHistory& history : histories) history.write(out);
    }

    std::uint32_t ns_set = 0;  // other servers may mean another signer, with a different schedule
    std::array<RenewalHistory, watched_types.size()> histories;
};

// A secondary that lags is not the signer's fault, so only the newest signature on any server counts.
struct Sighting {
    std::optional<Signature> newest;
    std::uint32_t rrset = 0;
    std::size_t answers = 0;
};

Task<Sighting> look_at(Check& check, const Servers& servers, RrType type) {
    Sighting sighting;
    for (const auto& [server, reply] : co_await check.ask_each(servers, dnssec::apex_query(check, type))) {
        if (reply == nullptr || !reply->is_authoritative()) continue;
        ++sighting.answers;
        const auto signatures = signatures_in(reply->answer, type, check.zone());
        std::uint32_t signers = 0;
        for (const Rrsig& signature : signatures) signers += signature.keytag;
        for (const Rrsig& signature : signatures) {
            const WallTime expiration = signature_time(signature.expiration, check.now());
            if (sighting.newest && expiration <= sighting.newest->expiration) continue;
            sighting.rrset = watch::fingerprint(reply->answer.rrset(type, check.zone()));
            sighting.newest = {expiration, expiration - signature_time(signature.inception, check.now()),
                               sighting.rrset ^ signers};
        }
    }
    co_return sighting;
}

void judge(Check& check, RrType type, const RenewalHistory& history, const Signature& seen) {
    const auto usual = history.usual_remaining();
    if (!usual) return;
    // A quarter allows for jitter. Zones that are signed whenever they are edited show renewals far earlier than the
    // signer's own, so the first half of a signature's life never counts as late.
    const seconds late = std::min(*usual * 3 / 4, history.newest.lifetime / 2);
    const WallTime expiration = std::max(seen.expiration, history.newest.expiration);
    if (expiration - check.now() >= late) return;
    check.report(stalled, dnssec::apex_query(check, type),
                 {{"rrtype", type},
                  {"expiration", expiration},
                  {"renewal_due", expiration - *usual},
                  {"usual_remaining", usual->count()}});
}

Task<> run(Check& check) {
    const dnssec::KeyAnswers& keys = co_await dnssec::ask_keys(check);
    if (keys.with_keys.empty()) {
        if (keys.without_keys.empty()) co_return check.skip();
        check.remember({});
        co_return check.not_applicable();
    }

    const Servers servers = dnssec::servers_of(keys.with_keys);
    const auto sightings = co_await when_all(watched_types, [&](RrType type) { return look_at(check, servers, type); });

    auto state = watch::recall<State>(check);
    if (const std::uint32_t ns_set = sightings.back().rrset; ns_set != 0 && ns_set != state.ns_set) state = {ns_set};
    for (std::size_t i = 0; i < watched_types.size(); ++i) {
        const Sighting& sighting = sightings[i];
        RenewalHistory& history = state.histories.at(i);
        if (!sighting.newest) {
            if (sighting.answers == 0) check.skip();
        } else if (sighting.newest->lifetime < watch::duration_of(check, shortest_lifetime)) {
            history = {};
        } else {
            history.learn(*sighting.newest, keys.unusable.empty() && sighting.answers == servers.size(), check.now());
            judge(check, watched_types.at(i), history, *sighting.newest);
        }
    }
    check.remember(watch::encode(state));
}

}  // namespace

extern const TestCase testcase{
    .id = "Watch02",
    .title = "The signer keeps renewing signatures",
    .run = run,
    .tags = {&stalled},
    .thresholds = {&shortest_lifetime},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::watch02
