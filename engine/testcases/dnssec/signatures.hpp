#pragma once

#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"

namespace zonewarden::dnssec {

// What a test case calls each way in which the signatures over an RRset can fail.
struct VerdictTags {
    const Tag* missing;
    const Tag* not_yet_valid;
    const Tag* expired;
    const Tag* unsupported;
    const Tag* no_key;
    const Tag* bogus;
};

// Resolvers need one valid signature (RFC 6840, section 5.11), so a fault in a further one has at most this level.
inline constexpr Level spare_signature_level = Level::notice;

// The valid signature over `set` that lasts longest, or null. Over a DNSKEY set, only one by a key-signing key counts.
const Rrsig* lasting_signature(Check& check, const SignedSet& set, const std::vector<Dnskey>& keys);

// In an algorithm rollover, signatures come before their keys and go after them (RFC 6781, section 4.1.4).
bool has_unpublished_algorithm(const Rrsig& signature, const std::vector<Dnskey>& keys);

// Adds a signature's fault, if it has one, to `faults`.
void tally_verdict(GroupedFindings& faults, const VerdictTags& tags, const Query& query, const Server& server,
                   const Rrsig& signature, Verdict verdict, Level at_most = Level::critical);

// Judges every signature over `set` by the keys of the server that sent it.
void tally_signatures(Check& check, GroupedFindings& faults, const VerdictTags& tags, const Query& query,
                      const SignedSet& set, const KeySet& keys);

}  // namespace zonewarden::dnssec
