#pragma once

#include "engine/check/explanation.hpp"

// Explanations that several DNSSEC tags have in common.
namespace zonewarden::dnssec {

inline constexpr Explanation on_missing_signature{
    "Validating resolvers reject unsigned records from a signed zone, and their users get SERVFAIL.",
    "Sign the zone again, and check that the server loads the signed copy and has DNSSEC turned on.",
    "RFC 4035, sections 2.2 and 3.1.1",
};
inline constexpr Explanation on_expired_signature{
    "Validating resolvers reject an expired signature. Unless another one is valid, their users get SERVFAIL.",
    "Sign the zone again. If only some servers are named, they have stopped transferring the zone.",
    "RFC 4035, section 5.3.1",
};
inline constexpr Explanation on_future_signature{
    "Validating resolvers reject a signature until its inception time has come.",
    "Correct the signer's clock, have it date signatures an hour back, and sign the zone again.",
    "RFC 4035, section 5.3.1",
};
inline constexpr Explanation on_unknown_key{
    "A resolver cannot check a signature whose key is not in the zone's DNSKEY set.",
    "Publish the key again, or sign the zone again with a published key. A rollover may have gone too fast.",
    "RFC 4035, section 5.3.1; RFC 6781, section 4.1",
};
inline constexpr Explanation on_bad_signature{
    "Validating resolvers take records with a wrong signature for forged, and their users get SERVFAIL.",
    "Sign the zone again, and make sure that nothing edits the records after signing.",
    "RFC 4035, section 5.3.3",
};
inline constexpr Explanation on_unsupported_algorithm{
    "zonewarden cannot check this signature. Resolvers that lack the algorithm treat the zone as unsigned.",
    "Nothing, if the algorithm is intended. Otherwise roll over to algorithm 13, ECDSA P-256.",
    "RFC 4035, section 5.2; RFC 9904",
};
inline constexpr Explanation on_zone_without_keys{
    "Without keys, a resolver cannot tell the zone's answers from forged ones.",
    "Turn on DNSSEC signing, or ignore this tag if the zone is meant to be unsigned.",
    "RFC 4035, section 2.1",
};
inline constexpr Explanation on_server_without_keys{
    "Once the parent has a DS record, validating resolvers reject what an unsigned copy of the zone says.",
    "Make these servers transfer the signed zone, and check that their software supports DNSSEC.",
    "RFC 4035, sections 2.1 and 3",
};
inline constexpr Explanation on_uneven_parent{
    "Whether a resolver validates the zone depends on which of the parent's servers it happens to ask.",
    "After a change of the DS set this clears by itself. If it lasts, tell the parent's operator.",
    "RFC 4035, section 2.4",
    Nature::transient,
};
inline constexpr Explanation on_failed_denial{
    "A resolver that gets no signed proof that a record is absent turns the empty answer into SERVFAIL.",
    "Check that the server, and any firewall or load balancer in front of it, answers queries of every type.",
    "RFC 4035, section 3.1.3; RFC 8906, section 3.1.2",
};
inline constexpr Explanation on_several_denials{
    "One record proves that a type is absent at the apex. More point to a damaged chain or a faulty server.",
    "Have the signer rebuild the NSEC or NSEC3 chain, and transfer the whole zone to these servers.",
    "RFC 4035, section 3.1.3.1; RFC 5155, section 7.2.3",
};

}  // namespace zonewarden::dnssec
