#include "engine/testcases/dnssec/signatures.hpp"

#include "engine/testcases/dnssec/registry.hpp"

namespace zonewarden::dnssec {

void tally_verdict(GroupedFindings& faults, const VerdictTags& tags, const Query& query, const Server& server,
                   const Rrsig& signature, Verdict verdict) {
    const auto add = [&](const Tag* tag) { faults.add(*tag, query, server, {{"keytag", signature.keytag}}); };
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
    for (const Rrsig& signature : set.signatures) {
        const Verdict verdict = check.verifier().verify(set.rrset, signature, check.zone(), keys.keys);
        tally_verdict(faults, tags, query, keys.server, signature, verdict);
    }
}

}  // namespace zonewarden::dnssec
