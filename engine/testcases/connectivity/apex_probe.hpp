#pragma once

#include "engine/check/check.hpp"

// Connectivity01 and Connectivity02 are the same examination, over UDP and over TCP.
namespace zonewarden::apex_probe {

// The ways in which the reply to one of the two queries can be wrong.
struct QueryTags {
    Tag no_response;
    Tag unexpected_rcode;
    Tag missing_record;
    Tag wrong_record;
    Tag not_authoritative;
};

struct Tags {
    Tag no_response;  // to either query
    QueryTags soa;
    QueryTags ns;
};

// Asks each server for the zone's SOA and NS records, reports what is wrong, and returns the faultless servers.
Task<Servers> examine(Check& check, const Servers& servers, Protocol protocol, const Tags& tags);

// `others`, and then every tag in `tags`.
std::vector<const Tag*> declared(const Tags& tags, std::vector<const Tag*> others);

// These give a tag the level, identity and explanation of its kind.
constexpr Tag on_server(std::string_view name, std::string_view message, std::string_view why,
                        std::string_view remedy) {
    return {name, Level::warning, message, "ns address", why, remedy, "RFC 1123, section 6.1.3.2"};
}
constexpr Tag dropped_query(std::string_view name, std::string_view message) {
    return on_server(name, message, "Resolvers wait out a time-out whenever they send this server such a query.",
                     "Look for a firewall, rate limit or load balancer that drops queries by their type.");
}
constexpr Tag unexpected_rcode(std::string_view name, std::string_view message) {
    Tag tag = on_server(name, message, "The server is listed for the zone but does not serve it, so it is no backup.",
                        "REFUSED usually means that the zone is not configured there, and SERVFAIL that it failed to "
                        "load or has expired. Fix that, or remove the server from the NS sets.");
    tag.identity = "ns address rcode";
    return tag;
}
constexpr Tag bad_answer(std::string_view name, std::string_view message) {
    return on_server(name, message, "Every zone has SOA and NS records at its top, so this server has the wrong data.",
                     "Configure the zone on this server as a zone of its own, or remove the server from the NS sets.");
}
constexpr Tag not_authoritative(std::string_view name, std::string_view message) {
    return on_server(name, message, "Resolvers take an answer without the AA flag for a lame server's, and move on.",
                     "Serve the zone from this server itself, not from its cache or through a forwarder.");
}

}  // namespace zonewarden::apex_probe
