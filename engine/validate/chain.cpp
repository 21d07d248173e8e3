#include "engine/validate/chain.hpp"

#include "engine/validate/denial.hpp"

namespace zonewarden::dnssec {
namespace {

// What a reply without DS records proves about `name`.
Denial validate_absent_ds(Verifier& verifier, const Reply& reply, const Name& name, const TrustedKeys& signer) {
    // A CNAME cannot share its name with a delegation.
    if (const SignedSet cname(reply.answer, RrType::cname, name); !cname.rrset.empty()) {
        return {validate_rrset(verifier, cname, signer, Wildcard::allowed).failure};
    }
    Denial denial = validate_denial(verifier, reply, {name, RrType::ds}, signer);
    if (denial.at_delegation) denial.insecure_reason = "the parent proves that there is no DS record";
    return denial;
}

}  // namespace

Task<ZoneTrust> ChainOfTrust::fetch(const Name& zone, const Name& name, RrType type, const Validate& validate) {
    ZoneTrust result{{name}, Security::indeterminate, type};
    co_await source_.ask(zone, Query(name, type).with_dnssec(), [&](const Server& server, const Reply& reply) {
        const auto failure = validate(reply);
        if (!failure) {
            result = {{name}, Security::secure, type};
        } else if (result.security != Security::secure) {
            if (result.servers.empty()) result.reason = failure->reason;
            result.security = Security::bogus;
            result.servers.push_back(server);
        }
        return !failure;
    });
    result.signer = zone;
    co_return result;
}

void ChainOfTrust::note_period(SignaturePeriod period) {
    const auto same = std::find_if(periods_.begin(), periods_.end(), [&](const SignaturePeriod& other) {
        return other.owner == period.owner && other.type == period.type;
    });
    if (same == periods_.end()) {
        periods_.push_back(std::move(period));
    } else if (same->expiration < period.expiration) {
        *same = std::move(period);
    }
}

Task<ZoneTrust> ChainOfTrust::enter(Name zone, std::vector<Ds> ds_records) {
    ds_records_ = usable_ds(std::move(ds_records), weak_);
    if (ds_records_.empty()) {
        co_return ZoneTrust{
            {zone}, Security::insecure, RrType::ds, "no DS record has a known algorithm and digest type"};
    }
    std::vector<Dnskey> keys;
    const Reply* accepted = nullptr;  // servers that agree share one reply
    ZoneTrust trust = co_await fetch(zone, zone, RrType::dnskey, [&](const Reply& reply) -> std::optional<Failure> {
        if (&reply == accepted) return std::nullopt;
        const SignedSet set(reply.answer, RrType::dnskey, zone);
        const auto [failure, signature] = validate_keys(verifier_, set, zone, ds_records_);
        if (failure) return failure;
        note_period({zone, *signature, verifier_.now()});
        accepted = &reply;
        append(keys, zone_keys(set.rrset));
        return std::nullopt;
    });
    sort_unique(keys);
    trust.keys = std::move(keys);
    co_return trust;
}

Task<ZoneTrust> ChainOfTrust::descend(ZoneTrust trust, Name name) {
    for (std::size_t labels = trust.zone.label_count() + 1;
         labels <= name.label_count() && trust.security == Security::secure; ++labels) {
        trust = co_await descend_one_label(std::move(trust), name.suffix(labels));
    }
    co_return trust;
}

Task<ZoneTrust> ChainOfTrust::descend_one_label(ZoneTrust above, const Name& name) {
    std::vector<Ds> ds_records;
    std::optional<Denial> denial;
    const Reply* accepted = nullptr;
    const auto validate = [&](const Reply& reply) -> std::optional<Failure> {
        if (&reply == accepted) return std::nullopt;
        if (const SignedSet set(reply.answer, RrType::ds, name); !set.rrset.empty()) {
            const auto [failure, signature] = validate_rrset(verifier_, set, above);
            if (failure) return failure;
            note_period({name, *signature, verifier_.now()});
            append(ds_records, usable_ds(set.rrset.get<Ds>(), weak_));
            accepted = &reply;
        } else if (!denial) {
            Denial proof = validate_absent_ds(verifier_, reply, name, above);
            if (proof.failure) return proof.failure;
            if (proof.insecure_reason.empty() && source_.is_zone_cut(name)) {
                return Failure{Failure::Kind::bad_denial,
                               "the parent's signed data says that the zone is not delegated"};
            }
            for (const SignaturePeriod& period : proof.periods) note_period(period);
            denial = std::move(proof);
        }
        return std::nullopt;
    };
    const ZoneTrust link = co_await fetch(above.zone, name, RrType::ds, validate);
    if (link.security != Security::secure) co_return link;
    if (accepted != nullptr) co_return co_await enter(name, std::move(ds_records));
    if (denial->insecure_reason.empty()) co_return above;
    co_return ZoneTrust{{name}, Security::insecure, RrType::ds, std::string(denial->insecure_reason)};
}

}  // namespace zonewarden::dnssec
