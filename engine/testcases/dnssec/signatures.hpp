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

// Adds a signature's fault, if it has one, to `faults`.
void tally_verdict(GroupedFindings& faults, const VerdictTags& tags, const Query& query, const Server& server,
                   const Rrsig& signature, Verdict verdict);

// Judges every signature over `set` by the keys of the server that sent it.
void tally_signatures(Check& check, GroupedFindings& faults, const VerdictTags& tags, const Query& query,
                      const SignedSet& set, const KeySet& keys);

}  // namespace zonewarden::dnssec
