// What the Zone test cases share: the records at the apex, and who serves which version of them.
#pragma once

#include <map>

#include "engine/check/check.hpp"

namespace zonewarden::apex {

inline constexpr Tag no_soa_response{
    .name = "NO_RESPONSE_SOA_QUERY",
    .level = Level::debug,
    .message = "No server gave an authoritative answer to the SOA query.",
};

// The zone's SOA record in an authoritative reply.
std::optional<Soa> soa_in(const Reply* reply, const Name& zone);
// The SOA record of the first server that has one. Without any, this reports no_soa_response and skips the test case.
Task<std::optional<Soa>> require_soa(Check& check);
// The rule that a full run leaves out Zone10 and later when no SOA record was found. True if it skipped the test case.
Task<bool> skip_without_soa(Check& check);
// The serial of each server that answers the SOA query with authority.
Task<std::map<Server, std::uint32_t>> serials_of(Check& check, const Servers& servers);
// Reports the servers that did not reply, and those that replied with each RCODE other than NOERROR.
void report_failures(Check& check, const Query& query, const std::vector<Answer>& answers, const Tag& no_response,
                     const Tag& unexpected_rcode);

// The authoritative answers to one query, grouped by what they hold.
struct Versions {
    Versions(const std::vector<Answer>& answers, const Query& query);
    // Whether no server answered with authority.
    bool empty() const { return with.empty() && without.empty(); }
    // Whether some servers have the records and others have none.
    bool mixed() const { return !with.empty() && !without.empty(); }

    std::map<Records, Servers> by_rrset;
    Servers with;
    Servers without;
};

// The root, a top-level domain or a zone under arpa.
bool is_non_mail_domain(const Name& zone);

}  // namespace zonewarden::apex
