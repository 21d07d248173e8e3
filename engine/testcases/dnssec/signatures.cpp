#include "engine/testcases/dnssec/signatures.hpp"

#include <algorithm>
#include <functional>

#include "engine/testcases/dnssec/registry.hpp"

namespace zonewarden::dnssec {

const Rrsig* lasting_signature(Check& check, const SignedSet& set, const std::vector<Dnskey>& keys) {
    if (set.rrset.empty()) return nullptr;
    TrustedKeys signer{check.zone(), keys};
    if (set.rrset.front().type == RrType::dnskey &&
        std::any_of(keys.begin(), keys.end(), std::mem_fn(&Dnskey::is_sep))) {
        std::erase_if(signer.keys, [](const Dnskey& key) { return !key.is_sep(); });
    }
    return validate_rrset(check.verifier(), set, signer).signature;
}

bool has_unpublished_algorithm(const Rrsig& signature, const std::vector<Dnskey>& keys) {
    return std::none_of(keys.begin(), keys.end(),
                        [&](const Dnskey& key) { return key.algorithm == signature.algorithm; });
}

void tally_verdict(GroupedFindings& faults, const VerdictTags& tags, const Query& query, const Server& server,
                   const Rrsig& signature, Verdict verdict, Level at_most) {
    const auto add = [&](const Tag* tag) { faults.add(*tag, query, server, {{"keytag", signature.keytag}}, at_most); };
    switch (verdict) {
        case Verdict::not_yet_valid: add(tags.not_yet_valid); break;
        case Verdict::expired: add(tags.expired); break;
        case Verdict::no_matching_key: add(tags.no_key); break;
        case Verdict::bogus: add(tags.bogus); break;
        case Verdict::unsupported_algorithm:
            faults.add(*tags.unsupported, query, server, algorithm_arguments(signature.keytag, signature.algorithm));
            break;
        case Verdict::valid: break;
    }
}

void tally_signatures(Check& check, GroupedFindings& faults, const VerdictTags& tags, const Query& query,
                      const SignedSet& set, const KeySet& keys) {
    if (set.signatures.empty()) faults.add(*tags.missing, query, keys.server);
    const bool has_spares = set.signatures.size() > 1 && lasting_signature(check, set, keys.keys) != nullptr;
    for (const Rrsig& signature : set.signatures) {
        if (has_spares && has_unpublished_algorithm(signature, keys.keys)) continue;
        const Verdict verdict = check.verifier().verify(set.rrset, signature, check.zone(), keys.keys);
        tally_verdict(faults, tags, query, keys.server, signature, verdict,
                      has_spares ? spare_signature_level : Level::critical);
    }
}

}  // namespace zonewarden::dnssec
