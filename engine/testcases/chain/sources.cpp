#include "engine/testcases/chain/sources.hpp"

namespace zonewarden::dnssec {
namespace {

constexpr std::size_t max_glueless_lookups = 4;

}  // namespace

Task<Servers> servers_in_referral(Check& check, const Reply& reply, const Name& zone, const Name& bailiwick) {
    Names hosts = ns_names_in(reply.answer.has(RrType::ns, zone) ? reply.answer : reply.authority, zone);
    Servers servers;
    for (const Name& host : hosts) {
        if (!host.is_within(bailiwick)) continue;
        for (const IpAddress& address : addresses_in(reply.additional, host)) servers.push_back({host, address});
    }
    if (!servers.empty()) co_return servers;

    hosts.resize(std::min(hosts.size(), max_glueless_lookups));
    const auto found = co_await when_all(hosts, [&](const Name& host) { return check.lookup_host(host); });
    for (std::size_t index = 0; index < hosts.size(); ++index) {
        for (const IpAddress& address : found[index].addresses) servers.push_back({hosts[index], address});
    }
    co_return servers;
}

Task<> AncestorSource::ask(const Name& zone, const Query& query, const Accept& accept) {
    if (zone_ != zone) servers_ = co_await servers_of(zone);
    zone_ = zone;

    const bool own = query.name == check_.zone();
    Servers waiting = check_.askable(servers_, query.type);
    bool accepted = false;
    // Other test cases ask every server about the zone itself. Above it, one is enough unless that one fails.
    for (bool only_one = !own; !accepted && !waiting.empty(); only_one = false) {
        const auto end = only_one ? waiting.begin() + 1 : waiting.end();
        const Servers round(waiting.begin(), end);
        waiting.erase(waiting.begin(), end);
        for (const auto& [server, reply] : co_await check_.ask_each(round, query, Sharing::for_ttl)) {
            if (reply == nullptr) std::erase(servers_, server);
            if (reply != nullptr && reply->is_definite() && accept(server, *reply)) accepted = true;
        }
    }
}

Task<Servers> AncestorSource::servers_of(const Name& zone) {
    if (zone == check_.zone()) co_return (co_await check_.all_ns()).servers;

    Servers servers;
    for (const auto& parent : search_.parents) {
        if (parent.zone == zone && parent.has_child()) servers.push_back(parent.server);
    }
    if (servers.empty()) servers = zone.is_root() ? check_.settings().root : co_await referred_servers(zone);
    sort_unique(servers);
    // A server that has just failed the search for the parent would likely cost another time-out.
    for (const auto& step : search_.steps) {
        if (!step.failed) continue;
        const auto failed = std::find(servers.begin(), servers.end(), step.server);
        if (failed != servers.end()) std::rotate(failed, failed + 1, servers.end());
    }
    co_return servers;
}

// The servers to which the zone asked last delegates `zone`.
Task<Servers> AncestorSource::referred_servers(const Name& zone) {
    for (const Server& server : servers_) {
        if (!check_.can_ask(server.address)) continue;
        const Reply* reply = co_await check_.ask(server, Query(zone, RrType::ns).with_dnssec(), Sharing::for_ttl);
        if (reply == nullptr || reply->rcode != Rcode::noerror) continue;
        Servers found = co_await servers_in_referral(check_, *reply, zone, *zone_);
        if (!found.empty()) co_return found;
    }
    co_return Servers();
}

const ZoneCut& RouteSource::closest_cut(const Name& name) const {
    const auto found =
        std::find_if(route_.rbegin(), route_.rend(), [&](const ZoneCut& cut) { return name.is_within(cut.zone); });
    return found != route_.rend() ? *found : route_.front();
}

Task<> RouteSource::ask(const Name& zone, const Query& query, const Accept& accept) {
    Servers untried = closest_cut(zone).servers;
    while (const auto answer = co_await check_.ask_any(untried, query, sharing_)) {
        if (accept(answer->server, *answer->reply)) break;
        std::erase(untried, answer->server);
    }
}

}  // namespace zonewarden::dnssec
