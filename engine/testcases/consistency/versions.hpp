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

using ServedSoas = std::vector<std::pair<Server, Soa>>;

// Asks every server, and reports those that give no SOA record. If none does, the test case is skipped.
Task<ServedSoas> ask_soas(Check& check);

// One group for each provider that keeps an SOA record of its own, with its own MNAME and RNAME. Where the records
// could be versions of one primary's zone, there is one group.
std::vector<ServedSoas> by_provider(const ServedSoas& soas, const Name& zone);

// Groups the servers by a field of the record, or a function of it.
template <class Field, class Data = std::decay_t<std::invoke_result_t<Field, const Soa&>>>
Versions<Data> soa_versions(const ServedSoas& soas, Field field) {
    Versions<Data> versions;
    for (const auto& [server, soa] : soas) versions[std::invoke(field, soa)].push_back(server);
    return versions;
}

// Whether each provider's own servers agree on a field.
template <class Field>
bool only_providers_differ(const ServedSoas& soas, const Name& zone, Field field) {
    return std::ranges::all_of(by_provider(soas, zone),
                               [&](const ServedSoas& provider) { return soa_versions(provider, field).size() == 1; });
}

// Reports `one` if the servers agree, else `several` and then `each` for every version.
template <class Data, class Describe>
void report_versions(Check& check, const Query& query, const Versions<Data>& versions, Describe arguments_of,
                     const Tag& one, const Tag& several, const Tag& each, bool harmless = false) {
    if (versions.size() == 1) check.report(one, arguments_of(versions.begin()->first));
    if (versions.size() <= 1) return;
    Arguments arguments{{"count", versions.size()}};
    if (harmless) arguments.push_back(lowered_to(Level::info));
    check.report_servers(several, query, all_servers(versions), std::move(arguments));
    for (const auto& [data, servers] : versions) check.report_servers(each, query, servers, arguments_of(data));
}

}  // namespace zonewarden::consistency
