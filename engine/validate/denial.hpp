#pragma once

#include "engine/dns/message.hpp"
#include "engine/validate/rrset.hpp"

// Authenticated denial of existence: RFC 4035, section 5.4; RFC 5155, section 8; RFC 6840, section 4.
namespace zonewarden::dnssec {

// What the NSEC or NSEC3 records in a reply's authority section prove.
struct Denial {
    std::optional<Failure> failure;
    std::string_view insecure_reason;  // not empty if resolvers accept the reply, but as insecure
    bool at_delegation = false;        // the name is an insecure delegation
    SignaturePeriods periods;
};

// For an NXDOMAIN or NODATA reply, by its RCODE.
Denial validate_denial(Verifier& verifier, const Message& reply, const Question& question, const TrustedKeys& signer);

// For an answer from a wildcard, whose signature counts `labels` labels: no closer name may exist.
Denial validate_wildcard_proof(Verifier& verifier, const Message& reply, const Name& name, std::size_t labels,
                               const TrustedKeys& signer);

// Whether these NSEC records say that an RRset does not exist. Resolvers that have cached them from another reply
// answer so without asking (RFC 8198).
bool nsec_denies(const Records& nsec_records, const Question& question);

// The types at `name`, by the NSEC record that it owns or the NSEC3 record of `zone` that matches it. Not validated.
struct ListedTypes {
    RrType source;  // NSEC or NSEC3
    TypeBitmap types;
};
std::optional<ListedTypes> listed_types(const Records& section, const Name& name, const Name& zone);

}  // namespace zonewarden::dnssec
