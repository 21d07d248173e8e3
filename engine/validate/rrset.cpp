#include "engine/validate/rrset.hpp"

#include "engine/base/containers.hpp"

namespace zonewarden::dnssec {
namespace {

constexpr std::uint8_t sha1_digest = 1;
constexpr std::uint8_t dnssec_protocol = 3;
// A rollover between two providers has four.
constexpr std::size_t max_signatures_verified = 8;

std::optional<Failure> failure_of(Verdict verdict, const Rrsig& signature, WallTime now) {
    using enum Failure::Kind;
    switch (verdict) {
        case Verdict::expired:
            return Failure{expired, "its signature has expired", signature_time(signature.expiration, now)};
        case Verdict::not_yet_valid:
            return Failure{not_yet_valid, "its signature is dated in the future",
                           signature_time(signature.inception, now)};
        case Verdict::bogus: return Failure{bad_signature, "its signature does not verify"};
        default: return std::nullopt;
    }
}

}  // namespace

SignedSet::SignedSet(const Records& section, RrType type, const Name& owner)
    : rrset(section.rrset(type, owner)), signatures(signatures_in(section, type, owner)) {
    sort_unique(signatures);
}

Records distinct(const Records& section, RrType type) {
    Records records = section.of(type);
    sort_unique(records);
    return records;
}

bool is_expanded_wildcard(const Rrsig& signature, const Name& owner) {
    const bool is_wildcard = owner.wire().starts_with("\1*");
    return signature.labels < owner.label_count() - (is_wildcard ? 1 : 0);
}

Validation validate_rrset(Verifier& verifier, const SignedSet& set, const TrustedKeys& signer, Wildcard wildcard) {
    if (set.signatures.empty()) return {Failure{Failure::Kind::no_signature, "it has no signature"}};

    const WallTime now = verifier.now();
    std::vector<const Rrsig*> latest_first;
    latest_first.reserve(set.signatures.size());
    for (const Rrsig& signature : set.signatures) latest_first.push_back(&signature);
    std::sort(latest_first.begin(), latest_first.end(), [now](const Rrsig* left, const Rrsig* right) {
        return std::pair(signature_time(left->expiration, now), left) >
               std::pair(signature_time(right->expiration, now), right);
    });

    std::set<std::pair<std::uint16_t, std::uint8_t>> trusted;
    for (const Dnskey& key : signer.keys) trusted.emplace(key.keytag(), key.algorithm);
    std::optional<Failure> failure;
    for (const Rrsig* signature : latest_first) {
        if (!trusted.contains({signature->keytag, signature->algorithm})) continue;
        const Verdict verdict =
            wildcard == Wildcard::forbidden && is_expanded_wildcard(*signature, set.rrset.front().owner)
                ? Verdict::bogus
                : verifier.verify(set.rrset, *signature, signer.zone, signer.keys);
        if (verdict == Verdict::valid) return {.signature = signature};
        if (!failure) failure = failure_of(verdict, *signature, now);
    }
    if (failure) return {std::move(failure)};
    return {Failure{Failure::Kind::bad_signature, "it is not signed by a key that the chain of trust leads to"}};
}

Validation validate_keys(Verifier& verifier, const SignedSet& set, const Name& zone,
                         const std::vector<Ds>& ds_records) {
    const auto mismatch = [](std::string reason) -> Validation {
        return {Failure{Failure::Kind::ds_mismatch, std::move(reason)}};
    };
    if (set.rrset.empty()) return mismatch("it is missing, although the zone has a DS record");
    const KeysByTag keys(zone_keys(set.rrset));
    TrustedKeys matching{.zone = zone};
    for (const Ds& ds : ds_records) {
        for (const Dnskey& key : keys[ds.keytag]) {
            if (ds_matches(ds, zone, key)) matching.keys.push_back(key);
        }
    }
    if (!matching.keys.empty()) return validate_rrset(verifier, set, matching);
    return mismatch(zone.is_root() ? "none of its keys matches a trust anchor"
                                   : "none of its keys matches a DS record");
}

SetVerdict verify_set(Verifier& verifier, const SignedSet& set, const TrustedKeys& signer) {
    SetVerdict result;
    for (std::size_t index = 0; index < std::min(set.signatures.size(), max_signatures_verified); ++index) {
        const Rrsig& signature = set.signatures[index];
        const Verdict verdict = verifier.verify(set.rrset, signature, signer.zone, signer.keys);
        if (verdict == Verdict::valid) return {verdict, &signature};
        if (index == 0 || verdict == Verdict::unsupported_algorithm) result = {verdict, &signature};
    }
    return result;
}

std::vector<Ds> usable_ds(std::vector<Ds> records, WeakDigest weak) {
    std::erase_if(
        records, [](const Ds& ds) { return !can_verify_algorithm(ds.algorithm) || !can_check_digest(ds.digest_type); });
    const auto is_sha1 = [](const Ds& ds) { return ds.digest_type == sha1_digest; };
    if (weak == WeakDigest::ignored && !std::all_of(records.begin(), records.end(), is_sha1)) {
        std::erase_if(records, is_sha1);
    }
    sort_unique(records);
    if (records.size() > max_ds_records) records.resize(max_ds_records);
    return records;
}

std::vector<Dnskey> zone_keys(const Records& rrset) {
    auto keys = rrset.get<Dnskey>();
    std::erase_if(keys, [](const Dnskey& key) { return !key.is_zone_key() || key.protocol != dnssec_protocol; });
    return keys;
}

KeysByTag::KeysByTag(const std::vector<Dnskey>& keys) {
    for (const Dnskey& key : keys) {
        auto& same_tag = keys_[key.keytag()];
        if (same_tag.size() < max_keys_per_tag) same_tag.push_back(key);
    }
}

const std::vector<Dnskey>& KeysByTag::operator[](std::uint16_t keytag) const {
    static const std::vector<Dnskey> none;
    const auto found = keys_.find(keytag);
    return found == keys_.end() ? none : found->second;
}

}  // namespace zonewarden::dnssec
