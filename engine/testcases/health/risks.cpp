#include "engine/testcases/health/risks.hpp"

#include <map>

namespace zonewarden::health01 {
namespace {

using dnssec::SignaturePeriod;
using Seconds = std::chrono::seconds;

constexpr Seconds horizon = std::chrono::hours(24);
// Signers renew well before this part of a signature's life is all that is left, and on-line signers never get there.
constexpr int last_part_of_life = 10;
constexpr std::uint16_t expire_option = 9;
// The zone, its ancestors and the zones that its CNAMEs lead to.
constexpr std::size_t max_signers_remembered = 16;

// What earlier runs saw of a signer that let signatures come close to their end.
struct SignerHistory {
    std::optional<WallTime> expiring;  // the expiry that was close in the last run
    Seconds renews_at = horizon;       // how little time it has been seen to leave before it renews
};
using Histories = std::map<Name, SignerHistory>;

Histories decode_histories(BytesView memory) {
    Histories histories;
    WireReader reader(memory);
    while (reader.ok() && reader.remaining() > 0) {
        SignerHistory& history = histories[reader.name()];
        if (const std::uint32_t expiring = reader.u32(); expiring != 0) history.expiring = WallTime(Seconds(expiring));
        history.renews_at = Seconds(reader.u32());
    }
    return reader.ok() ? histories : Histories();
}

Bytes encode_histories(const Histories& histories) {
    Bytes memory;
    std::size_t count = 0;
    for (const auto& [signer, history] : histories) {
        if ((!history.expiring && history.renews_at == horizon) || ++count > max_signers_remembered) continue;
        memory += signer.wire();
        put_u32(memory, static_cast<std::size_t>(history.expiring.value_or(WallTime()).time_since_epoch().count()));
        put_u32(memory, static_cast<std::size_t>(history.renews_at.count()));
    }
    return memory;
}

bool is_near_end(const SignaturePeriod& period, WallTime now) {
    const Seconds left = period.expiration - now;
    return left <= horizon && left * last_part_of_life <= period.expiration - period.inception;
}

// By signer, the signature that is near its end and ends first. Null for a signer that has none.
using Expiring = std::map<Name, const SignaturePeriod*>;

void note_earliest(Expiring& expiring, const Name& signer, const SignaturePeriod* period) {
    const SignaturePeriod*& earliest = expiring[signer];
    if (period != nullptr && (earliest == nullptr || period->expiration < earliest->expiration)) earliest = period;
}

Expiring expiring_among(const dnssec::SignaturePeriods& periods, WallTime now) {
    Expiring expiring;
    for (const SignaturePeriod& period : periods) {
        note_earliest(expiring, period.signer, is_near_end(period, now) ? &period : nullptr);
    }
    return expiring;
}

// A question fails only when the last server's answer does.
Expiring expiring_on_all(const std::vector<ServerOutcome>& outcomes, WallTime now) {
    Expiring latest;
    for (const ServerOutcome& outcome : outcomes) {
        for (const auto& [signer, period] : expiring_among(outcome.periods, now)) {
            const SignaturePeriod*& kept = latest.try_emplace(signer, period).first->second;
            if (kept != nullptr && (period == nullptr || period->expiration > kept->expiration)) kept = period;
        }
    }
    return latest;
}

}  // namespace

void check_signature_expiry(Check& check, const Survey& survey, const dnssec::SignaturePeriods& above, bool report) {
    const WallTime now = check.now();
    Expiring expiring = expiring_among(above, now);
    for (const auto& outcomes : survey) {
        for (const auto& [signer, period] : expiring_on_all(outcomes, now)) note_earliest(expiring, signer, period);
    }

    Histories histories = decode_histories(check.earlier());
    const SignaturePeriod* first = nullptr;
    for (const auto& [signer, period] : expiring) {
        SignerHistory& history = histories[signer];
        const bool renewed_in_time = history.expiring && now < *history.expiring &&
                                     (period == nullptr || period->expiration > *history.expiring);
        if (renewed_in_time) history.renews_at = std::min(history.renews_at, *history.expiring - now);
        history.expiring = period != nullptr ? std::optional(period->expiration) : std::nullopt;
        // A signer does not renew at exactly the same point each time.
        const Seconds overdue_at = history.renews_at == horizon ? horizon : history.renews_at * 3 / 4;
        if (period == nullptr || period->expiration - now > overdue_at) continue;
        if (first == nullptr || period->expiration < first->expiration) first = period;
    }
    check.remember(encode_histories(histories));
    if (first == nullptr || !report) return;
    report_cause(check,
                 {&signature_expiring, {first->owner, first->type}, {{"fails_at", first->expiration}}, first->signer},
                 Health::at_risk);
}

Query expire_query(const Name& zone) {
    return Query(zone, RrType::soa).with_edns({.payload = 1232, .options = {{.code = expire_option}}});
}

void check_zone_expiry(Check& check, const std::vector<Answer>& answers) {
    Servers stale;
    Seconds least = horizon;
    for (const auto& [server, reply] : answers) {
        if (reply == nullptr || !reply->is_authoritative() || !reply->edns) continue;
        const EdnsOption* option = reply->edns->option(expire_option);
        const auto soas = reply->answer.get<Soa>(check.zone());
        if (option == nullptr || option->data.size() != sizeof(std::uint32_t) || soas.empty()) continue;

        // A secondary in good order starts from the SOA's expire value again at every refresh.
        const Soa& soa = soas.front();
        const Seconds left(WireReader(option->data).u32());
        const bool missed_refresh = Seconds(soa.expire) - left > Seconds(soa.refresh) + Seconds(soa.retry);
        if (left > horizon || !missed_refresh) continue;
        stale.push_back(server);
        least = std::min(least, left);
    }
    if (stale.empty()) return;
    report_cause(check, {&zone_expiring, {check.zone(), RrType::soa}, {{"fails_at", check.now() + least}}},
                 Health::at_risk, stale);
}

}  // namespace zonewarden::health01
