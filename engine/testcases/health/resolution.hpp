#pragma once

#include <map>

#include "engine/base/once.hpp"
#include "engine/testcases/health/cause.hpp"
#include "engine/validate/answer.hpp"
#include "engine/validate/chain.hpp"

namespace zonewarden::health01 {

// What a validating resolver makes of one question.
struct Resolution {
    std::optional<Fault> fault;
    bool has_data = false;
    std::optional<Name> first_target;  // of the CNAME at the name, if it has one
    Name last_name;                    // at the end of the CNAME chain
    bool from_dname = false;
    // The zone has a signed RRset at this very name and type, so no NSEC record may deny it.
    bool exists_signed = false;
    Records nsec_records;  // validated ones of the zone that came with the first reply
    dnssec::SignaturePeriods periods;
};

// Resolves questions as a validating resolver would that had only one of the zone's servers to ask.
class ValidatingResolver {
public:
    // `sharing` is for the queries to the zone's own servers.
    ValidatingResolver(Check& check, Sharing sharing) : check_(check), sharing_(sharing) {}

    // A reply to the query that a resolver would send, or why there is none that it can use.
    struct Fetched {
        const Reply* reply = nullptr;
        std::optional<Fault> fault;
    };
    Task<Fetched> fetch(const Server& server, const Question& question);

    // `trust` holds the zone's keys, or says that it is insecure. It must outlive this object.
    Task<Resolution> resolve(const Server& server, const dnssec::ZoneTrust& trust, Question question);

private:
    // One link of a CNAME chain.
    struct Step {
        dnssec::AnswerStep answer;
        std::optional<Fault> fault;
        const Reply* own_reply = nullptr;  // if the zone itself gave it
    };

    Task<Step> ask_own_server(const Server& server, const dnssec::ZoneTrust& trust, const Question& question);
    Task<Step> ask_other_zone(const dnssec::ZoneTrust& own_trust, const Question& question);
    Task<Step> validate(dnssec::ChainOfTrust& chain, const dnssec::ZoneTrust& trust, const Reply& reply,
                        const Question& question);

    Check& check_;
    Sharing sharing_;
    // Servers that agree share one reply, and all of them lead to the same names in other zones.
    std::map<std::pair<const Reply*, const dnssec::ZoneTrust*>, Step> validated_;
    std::map<std::pair<Name, RrType>, Once<Step>> other_zones_;
};

}  // namespace zonewarden::health01
