// What several Nameserver test cases share.
#pragma once

#include "engine/check/check.hpp"

namespace zonewarden::nameserver {

// Connectivity01 reports a silent server as a fault.
inline constexpr Tag no_response{
    .name = "NO_RESPONSE",
    .level = Level::debug,
    .message = "{ns} ({address}) did not reply to the {rrtype} query for {query_name}.",
    .identity = "ns address query_name",
};
inline constexpr Tag no_edns_support{
    .name = "NO_EDNS_SUPPORT",
    .level = Level::warning,
    .message = "{ns} ({address}) rejects the {rrtype} query with FORMERR when it carries EDNS.",
    .identity = "ns address",
    .why = "Without EDNS there is no DNSSEC and no UDP reply above 512 bytes, and resolvers must ask twice.",
    .remedy = "Turn EDNS on, or upgrade the name server software or the proxy in front of it.",
    .reference = "RFC 6891, section 7",
};
inline constexpr Tag ns_error{
    .name = "NS_ERROR",
    .level = Level::warning,
    .message = "{ns} ({address}) gave a faulty reply to the {rrtype} query with EDNS: {fault}.",
    .identity = "ns address",
    .why = "Nearly every resolver sends EDNS, so this is the reply that they get from this server.",
    .remedy =
        "If Connectivity01 names the same server, make it serve the zone first. Otherwise check its EDNS settings "
        "and any firewall that inspects DNS.",
    .reference = "RFC 6891, section 6.1",
};

void report_no_response(Check& check, const Query& query, const Server& server);

// Why this is not a NOERROR reply with EDNS version 0 and, for an SOA query, the SOA record. Empty if it is.
std::string edns_fault(const Query& query, const Reply& reply);

// Asks every server. Reports `tag` where `shows_fault`, and NS_ERROR for any other edns_fault().
Task<> probe_edns(Check& check, Query query, const Tag& tag, bool (*shows_fault)(const Reply&));

// Text from a server, without surrounding blanks and cut to a length that suits a message.
std::string excerpt(BytesView text);

// The SOA query for a name in the zone, with every second letter in upper case. The pattern is fixed, so that a
// recorded run can be replayed; `phase`, 0 or 1, picks the letters.
Query mixed_case_query(const Name& zone, unsigned phase);
// The name of such a query, as it is sent.
std::string spelled_text(const Query& query);

}  // namespace zonewarden::nameserver
