#pragma once

#include "engine/dns/message.hpp"
#include "engine/validate/rrset.hpp"

namespace zonewarden::dnssec {

// What a reply says about the name in its question. The rest of a CNAME chain is for a query of its own.
struct AnswerStep {
    enum class Kind : std::uint8_t { data, cname, no_data, no_name };

    Kind kind = Kind::no_data;
    Name target;              // of a CNAME
    bool from_dname = false;  // the CNAME was synthesized

    // These are set by validate_answer().
    std::optional<Failure> failure;
    bool from_wildcard = false;
    SignaturePeriods periods;
};

// Without validation, for an insecure zone. `reply` is an answer, not a referral or an error.
AnswerStep read_answer(const Message& reply, const Question& question);
// The RRset, the CNAME or DNAME in its place, or the denial, with the proof that a wildcard needs.
AnswerStep validate_answer(Verifier& verifier, const Message& reply, const Question& question,
                           const TrustedKeys& signer);
// The zone that claims to have signed that part of the reply.
std::optional<Name> signer_of(const Message& reply, const Question& question);

}  // namespace zonewarden::dnssec
