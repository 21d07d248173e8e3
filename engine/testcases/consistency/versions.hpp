#pragma once

#include "engine/check/check.hpp"

// The differing versions of one piece of data, and who serves each.
namespace zonewarden::consistency {

inline constexpr Tag no_response{
    .name = "NO_RESPONSE",
    .level = Level::debug,
    .message = "{ns} at {address} did not answer the {rrtype} query for {query_name}.",
    .identity = "ns address query_name rrtype",
};
inline constexpr Tag no_soa{
    .name = "NO_RESPONSE_SOA_QUERY",
    .level = Level::debug,
    .message = "{ns} at {address} answered the SOA query without the zone's SOA record.",
    .identity = "ns address",
};

inline constexpr std::string_view transfer_remedy =
    "Have every server take the zone from the same primary. If the serials are equal, raise the serial so that "
    "the secondaries transfer the zone again.";

template <class Data>
using Versions = std::map<Data, Servers>;

template <class Data>
Servers all_servers(const Versions<Data>& versions) {
    Servers all;
    for (const auto& [data, servers] : versions) all.insert(all.end(), servers.begin(), servers.end());
    return all;
}

inline Query soa_query(const Check& check) { return {check.zone(), RrType::soa}; }

void report_no_response(Check& check, const Query& query, const Server& server);

// Asks every server, and reports those that give no SOA record. If none does, the test case is skipped.
Task<std::vector<std::pair<Server, Soa>>> ask_soas(Check& check);

// ask_soas(), grouped by a field of the record or a function of it.
template <class Field, class Data = std::decay_t<std::invoke_result_t<Field, const Soa&>>>
Task<Versions<Data>> soa_versions(Check& check, Field field) {
    Versions<Data> versions;
    for (const auto& [server, soa] : co_await ask_soas(check)) versions[std::invoke(field, soa)].push_back(server);
    co_return versions;
}

// Reports `one` if the servers agree, else `several` and then `each` for every version.
template <class Data, class Describe>
void report_versions(Check& check, const Query& query, const Versions<Data>& versions, Describe arguments_of,
                     const Tag& one, const Tag& several, const Tag& each) {
    if (versions.size() == 1) check.report(one, arguments_of(versions.begin()->first));
    if (versions.size() <= 1) return;
    check.report_servers(several, query, all_servers(versions), {{"count", versions.size()}});
    for (const auto& [data, servers] : versions) check.report_servers(each, query, servers, arguments_of(data));
}

}  // namespace zonewarden::consistency
