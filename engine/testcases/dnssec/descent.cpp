#include "engine/testcases/dnssec/descent.hpp"

#include "engine/testcases/chain/trust.hpp"

namespace zonewarden::dnssec {
namespace {

// Each label costs a query, one after the other.
constexpr std::size_t max_descent_labels = 12;
// A rollover between two providers has four.
constexpr std::size_t max_signatures_in_descent = 8;

// The last known cut at or above the name. The route starts at or above every name that is asked for.
const KnownCut& cut_holding(const Route& route, const Name& name) {
    const KnownCut* closest = &route.front();
    for (const KnownCut& cut : route) {
        if (name.is_within(cut.zone)) closest = &cut;
    }
    return *closest;
}

Footing::State state_after(Verdict verdict) {
    if (verdict == Verdict::valid) return Footing::State::secure;
    return verdict == Verdict::unsupported_algorithm ? Footing::State::undecided : Footing::State::broken;
}

// What a reply without DS records says about `name`. Nothing if it is no zone cut.
std::optional<Footing::State> state_without_ds(const Reply& reply, const Name& name, const Name& zone, bool known_cut) {
    using enum Footing::State;
    if (reply.rcode == Rcode::nxdomain) return known_cut ? std::optional(broken) : std::nullopt;
    if (known_cut) return insecure;
    if (const auto listed = listed_types(reply.authority, name, zone)) {
        if (!listed->types.has(RrType::ns)) return std::nullopt;
        return listed->types.has(RrType::ds) ? undecided : insecure;
    }
    // An insecure delegation has no NSEC3 record of its own under opt-out (RFC 5155, section 8.6).
    for (const Nsec3& nsec3 : reply.authority.get<Nsec3>()) {
        if (nsec3.parameters.opt_out()) return insecure;
    }
    return std::nullopt;
}

}  // namespace

std::optional<ListedTypes> listed_types(const Records& section, const Name& name, const Name& zone) {
    if (auto own = section.get<Nsec>(name); !own.empty())
        return ListedTypes{RrType::nsec, std::move(own.front().types)};

    // One reply draws on one chain (RFC 5155, section 7.2), so the name is hashed once.
    const auto chain = section.get<Nsec3>();
    const auto hash = chain.empty() ? std::nullopt : nsec3_hash(name, chain.front().parameters);
    const auto owner = hash ? zone.child(to_base32hex(*hash)) : std::nullopt;
    if (!owner) return std::nullopt;
    auto matching = section.get<Nsec3>(*owner);
    if (matching.empty()) return std::nullopt;
    return ListedTypes{RrType::nsec3, std::move(matching.front().types)};
}

SetVerdict verify_set(Check& check, const SignedSet& set, const Name& signer, const std::vector<Dnskey>& keys) {
    SetVerdict result;
    for (std::size_t index = 0; index < std::min(set.signatures.size(), max_signatures_in_descent); ++index) {
        const Rrsig& signature = set.signatures[index];
        const Verdict verdict = check.verifier().verify(set.rrset, signature, signer, keys);
        if (verdict == Verdict::valid) return {verdict, &signature};
        if (index == 0 || verdict == Verdict::unsupported_algorithm) result = {verdict, &signature};
    }
    return result;
}

Task<Footing> enter_zone(Check& check, const Route& route, const Name& zone, const std::vector<Ds>& ds,
                         Sharing sharing) {
    const std::vector<Ds> usable = chain::usable_ds(ds);
    if (usable.empty()) co_return Footing{.zone = zone};

    const auto query = Query(zone, RrType::dnskey).with_dnssec();
    const auto answer = co_await check.ask_any(cut_holding(route, zone).servers, query, sharing);
    if (!answer) co_return Footing{.state = Footing::State::unreachable, .zone = zone};

    const SignedSet set(answer->reply->answer, RrType::dnskey, zone);
    if (set.rrset.empty() || chain::flaw_of_keys(check, set, zone, usable)) {
        co_return Footing{.state = Footing::State::broken, .zone = zone};
    }
    co_return Footing{.state = Footing::State::secure, .zone = zone, .keys = chain::zone_keys(set.rrset)};
}

Task<Footing> descend_to(Check& check, const Route& route, Footing from, const Name& name, Sharing sharing) {
    const std::size_t top = from.zone.label_count();
    if (name.label_count() > top + max_descent_labels) co_return Footing{.zone = name};

    for (std::size_t labels = top + 1; labels <= name.label_count() && from.state == Footing::State::secure; ++labels) {
        const Name step = name.suffix(labels);
        const KnownCut& above = cut_holding(route, step.parent());
        const auto answer = co_await check.ask_any(above.servers, Query(step, RrType::ds).with_dnssec(), sharing);
        if (!answer) co_return Footing{.state = Footing::State::unreachable, .zone = above.zone};

        const SignedSet ds(answer->reply->answer, RrType::ds, step);
        if (ds.rrset.empty()) {
            const bool known_cut = cut_holding(route, step).zone == step;
            const auto state = state_without_ds(*answer->reply, step, from.zone, known_cut);
            if (state) co_return Footing{.state = *state, .zone = step};
            continue;
        }
        const auto state = state_after(verify_set(check, ds, from.zone, from.keys).verdict);
        if (state != Footing::State::secure) co_return Footing{.state = state, .zone = step};
        from = co_await enter_zone(check, route, step, ds.rrset.get<Ds>(), sharing);
    }
    co_return from;
}

}  // namespace zonewarden::dnssec
