#include "engine/testcases/chain/trust.hpp"

#include "engine/testcases/dnssec/signatures.hpp"

namespace zonewarden::chain {
namespace {

constexpr std::uint8_t sha1_digest = 1;
constexpr std::uint8_t dnssec_protocol = 3;

// Fewer labels mean that a wildcard was expanded, which never makes a link of the chain.
bool counts_labels_of(const Rrsig& signature, const Name& owner) {
    const bool is_wildcard = !owner.is_root() && owner.labels().front() == "*";
    return signature.labels == owner.label_count() - (is_wildcard ? 1 : 0);
}

}  // namespace

Flaw flaw_of(Check& check, const dnssec::SignedSet& set, const TrustedKeys& signer) {
    if (set.signatures.empty()) return "it has no signature";
    Flaw flaw = "it is not signed by a key that the chain of trust leads to";
    std::set<std::pair<std::uint16_t, std::uint8_t>> trusted;
    for (const Dnskey& key : signer.keys) trusted.emplace(key.keytag(), key.algorithm);
    for (const Rrsig& signature : set.signatures) {
        if (!trusted.contains({signature.keytag, signature.algorithm})) continue;
        const Verdict verdict = counts_labels_of(signature, set.rrset.front().owner)
                                    ? check.verifier().verify(set.rrset, signature, signer.zone, signer.keys)
                                    : Verdict::bogus;
        switch (verdict) {
            case Verdict::valid: return std::nullopt;
            case Verdict::expired: flaw = "its signature has expired"; break;
            case Verdict::not_yet_valid: flaw = "its signature is dated in the future"; break;
            case Verdict::bogus: flaw = "its signature does not verify"; break;
            default: break;
        }
    }
    return flaw;
}

std::vector<Ds> usable_ds(std::vector<Ds> records) {
    std::erase_if(records, [](const Ds& ds) {
        return !can_verify_algorithm(ds.algorithm) || !dnssec::can_check_digest(ds.digest_type);
    });
    // RFC 4509, section 3.
    const auto is_sha1 = [](const Ds& ds) { return ds.digest_type == sha1_digest; };
    if (!std::all_of(records.begin(), records.end(), is_sha1)) std::erase_if(records, is_sha1);
    return records;
}

Flaw flaw_of_keys(Check& check, const dnssec::SignedSet& set, const Name& zone, const std::vector<Ds>& ds_records) {
    if (set.rrset.empty()) return "it is missing, although the zone has a DS record";
    const dnssec::KeysByTag keys(zone_keys(set.rrset));
    TrustedKeys vouched{.zone = zone};
    for (const Ds& ds : ds_records) {
        for (const Dnskey& key : keys[ds.keytag]) {
            if (ds_matches(ds, zone, key)) vouched.keys.push_back(key);
        }
    }
    if (!vouched.keys.empty()) return flaw_of(check, set, vouched);
    return zone.is_root() ? "none of its keys matches a trust anchor" : "none of its keys matches a DS record";
}

std::vector<Dnskey> zone_keys(const Records& rrset) {
    auto keys = rrset.get<Dnskey>();
    std::erase_if(keys, [](const Dnskey& key) { return !key.is_zone_key() || key.protocol != dnssec_protocol; });
    return keys;
}

}  // namespace zonewarden::chain
