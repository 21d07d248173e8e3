// Name servers must not share an address.
#include "engine/check/explanation.hpp"
#include "engine/testcases/delegation/ns_sets.hpp"
#include "engine/testcases/delegation/referrals.hpp"

namespace zonewarden::delegation02 {
namespace {

constexpr Explanation on_shared_address{"Two names for one address look like two servers, but fail as one.",
                                        "Give each name server an address of its own, or drop the second name.",
                                        "RFC 1034, section 4.1; RFC 2182, section 3"};

constexpr Tag shared_in_parent =
    explained("DEL_NS_SAME_IP", Level::error, on_shared_address,
              "In the delegation, {address} belongs to several name servers: {servers}.", "address");
constexpr Tag shared_in_child =
    explained("CHILD_NS_SAME_IP", Level::error, on_shared_address,
              "In the zone's NS set, {address} belongs to several name servers: {servers}.", "address");
constexpr Tag shared_overall = explained(
    "SAME_IP_ADDRESS", Level::error, on_shared_address,
    "Over the delegation and the zone together, {address} belongs to several name servers: {servers}.", "address");

constexpr Tag distinct_in_parent{
    .name = "DEL_DISTINCT_NS_IP",
    .level = Level::info,
    .message = "No two name servers in the delegation share an address.",
};
constexpr Tag distinct_in_child{
    .name = "CHILD_DISTINCT_NS_IP",
    .level = Level::info,
    .message = "No two name servers in the zone's NS set share an address.",
};
constexpr Tag distinct_overall{
    .name = "DISTINCT_IP_ADDRESS",
    .level = Level::info,
    .message = "No two name servers share an address, over the delegation and the zone together.",
};

// While a server's new name spreads at the parent, the old name and the new one have the same address.
Task<> report_shared(Check& check, const Tag& shared, const IpAddress& address, const Names& names) {
    const Servers& in_zone = (co_await check.zone_ns()).servers;
    Servers stale;
    for (const Name& name : names) {
        if (const Server server{name, address}; !contains(in_zone, server)) stale.push_back(server);
    }
    Arguments arguments{{"address", address}, {"servers", without_addresses(names)}};
    if (stale.size() + 1 == names.size()) {
        const auto referrals = co_await delegation::ask_referrals(check);
        arguments = delegation::noting_parent_lag(check, referrals, stale, std::move(arguments));
    }
    check.report(shared, std::move(arguments));
}

Task<> find_shared(Check& check, const NameServers* side, const Tag& shared, const Tag& distinct) {
    if (side == nullptr || side->servers.empty()) co_return;
    std::map<IpAddress, Names> names_by_address;
    for (const Server& server : side->servers) names_by_address[server.address].push_back(server.ns);

    for (const auto& [address, names] : names_by_address) {
        if (names.size() > 1) co_await report_shared(check, shared, address, names);
    }
    if (names_by_address.size() == side->servers.size()) check.report(distinct);
}

Task<> run(Check& check) {
    co_await find_shared(check, co_await delegation::parent_side(check), shared_in_parent, distinct_in_parent);
    co_await find_shared(check, co_await delegation::child_side(check), shared_in_child, distinct_in_child);
    co_await find_shared(check, &co_await check.all_ns(), shared_overall, distinct_overall);
}

}  // namespace

extern const TestCase testcase{
    .id = "Delegation02",
    .title = "Name servers have distinct addresses",
    .run = run,
    .tags = {&shared_in_parent, &shared_in_child, &shared_overall, &distinct_in_parent, &distinct_in_child,
             &distinct_overall},
};

}  // namespace zonewarden::delegation02
