#pragma once

#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"

// CDS and CDNSKEY records, with which a zone asks its parent for DS records (RFC 7344, RFC 8078).
namespace zonewarden::dnssec {

// One server's CDS or CDNSKEY set, which may be empty.
struct ChildSet : SignedSet {
    Server server;
};

// From every server that answers with authority.
Task<std::vector<ChildSet>> ask_child_sets(Check& check, RrType type);

// A set that is not empty, and the DNSKEY set of the same server if it has one.
struct KeyedChildSet {
    ChildSet set;
    std::optional<KeySet> keys;
};

// Leaves out a server that is silent on the DNSKEY query: that does not show that it has no keys.
Task<std::vector<KeyedChildSet>> ask_keyed_child_sets(Check& check, RrType type);

// Algorithm 0 asks the parent to remove the DS set.
template <class Data>
bool asks_for_deletion(const Data& record) {
    return record.algorithm == 0;
}

// By digest, or by key tag and algorithm alone if the digest type is one that cannot be computed here.
bool points_to(const Ds& ds, const Name& zone, const Dnskey& key);
// Whether one of the signatures claims to be by this key. It is not verified.
bool bears_signature_of(const SignedSet& set, const Dnskey& key);

}  // namespace zonewarden::dnssec
