#pragma once

#include "engine/check/check.hpp"
#include "engine/check/explanation.hpp"

// CNAME faults that kept a name server's address from being found. Basic01 reports those above the zone, and
// Connectivity01 the zone's own.
namespace zonewarden::cnames {

inline constexpr Explanation on_cname_fault{
    "Resolvers cannot find this server's address, so the zone has one server fewer than it seems to.",
    "Point the NS record at a name that has A or AAAA records of its own, not at a CNAME.", "RFC 2181, section 10.3"};
inline constexpr Tag chain_too_long =
    explained("CNAME_CHAIN_TOO_LONG", Level::error, on_cname_fault,
              "The address look-up for the name server {query_name} leads through too long a chain of CNAME records.",
              "query_name");
inline constexpr Tag too_many_records = explained(
    "CNAME_TOO_MANY_RECORDS", Level::error, on_cname_fault,
    "The address look-up for the name server {query_name} got too many CNAME records in one answer.", "query_name");
inline constexpr Tag target_unresolved =
    explained("CNAME_TARGET_UNRESOLVED", Level::error, on_cname_fault,
              "The name server {query_name} is a CNAME that leads to no address; the chain ends at {cname_target}.",
              "query_name");

inline void report(Check& check, const std::vector<CnameFault>& faults) {
    for (const auto& [kind, name, target] : faults) {
        if (kind == CnameFault::Kind::target_unresolved) {
            check.report(target_unresolved, {{"query_name", name}, {"cname_target", target}});
        } else {
            check.report(kind == CnameFault::Kind::chain_too_long ? chain_too_long : too_many_records,
                         {{"query_name", name}});
        }
    }
}

}  // namespace zonewarden::cnames
