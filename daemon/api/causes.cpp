#include "daemon/api/causes.hpp"

#include <map>
#include <tuple>

namespace zonewarden::http {
namespace {

// Counts each zone once, however many of its findings name the server.
struct Tally {
    void add(const ZoneView& zone, const ConfirmedFinding& finding, bool down) {
        if (last_zone != &zone) {
            last_zone = &zone;
            tags_of_last_zone.clear();
            ++cause.zones;
            if (down) ++cause.zones_down;
        }
        cause.level = std::max(cause.level, finding.level);
        cause.first_seen = std::min(cause.first_seen, finding.first_seen);

        const auto tag = finding.tag->name;
        auto count =
            std::find_if(cause.tags.begin(), cause.tags.end(), [&](const TagCount& other) { return other.tag == tag; });
        if (count == cause.tags.end()) count = cause.tags.insert(count, {.tag = tag});
        count->level = std::max(count->level, finding.level);
        if (contains(tags_of_last_zone, tag)) return;
        tags_of_last_zone.push_back(tag);
        ++count->zones;
    }

    void add_name(const Name& name) {
        if (name.is_root() || cause.names.size() >= ServerCause::max_names || contains(cause.names, name)) return;
        cause.names.insert(std::upper_bound(cause.names.begin(), cause.names.end(), name), name);
    }

    ServerCause cause;
    const ZoneView* last_zone = nullptr;
    std::vector<std::string_view> tags_of_last_zone;
};

// By address, or by name for a server that has none.
using Tallies = std::map<Server, Tally>;

// A finding may give only the name or only the address. The zone's table of servers has the other half.
void tally_server(Tallies& tallies, const ZoneView& zone, const ConfirmedFinding& finding, const Server& named,
                  const std::vector<ServerStatus>& table) {
    bool known = false;
    for (const auto& status : table) {
        const auto& [ns, address] = status.server;
        if (named.address.empty() ? ns != named.ns : address != named.address) continue;
        auto& tally = tallies[{.address = address}];
        tally.add(zone, finding, status.udp == false);
        tally.add_name(ns);
        known = true;
    }
    if (known) return;
    auto& tally = tallies[named.address.empty() ? named : Server{.address = named.address}];
    tally.add(zone, finding, false);
    tally.add_name(named.ns);
}

std::vector<ServerCause> merge_addresses(Tallies& tallies) {
    std::vector<ServerCause> causes;
    std::map<std::tuple<Names, std::size_t, std::size_t>, std::size_t> positions;
    for (auto& [key, tally] : tallies) {
        auto& cause = tally.cause;
        std::sort(cause.tags.begin(), cause.tags.end(), [](const TagCount& left, const TagCount& right) {
            return std::tie(right.level, right.zones, left.tag) < std::tie(left.level, left.zones, right.tag);
        });
        if (!key.address.empty()) cause.addresses.push_back(key.address);
        const auto [alike, is_new] = positions.try_emplace({cause.names, cause.zones, cause.zones_down}, causes.size());
        if (is_new || cause.names.empty() || key.address.empty() || causes[alike->second].tags != cause.tags) {
            causes.push_back(std::move(cause));
        } else {
            auto& merged = causes[alike->second];
            merged.addresses.push_back(key.address);
            merged.first_seen = std::min(merged.first_seen, cause.first_seen);
        }
    }
    return causes;
}

}  // namespace

std::vector<ServerCause> group_by_server(const ZoneViews& zones, const Filter& filter) {
    Tallies tallies;
    for (const auto& zone : zones) {
        if (zone->findings.empty() || !filter.selects(*zone)) continue;
        std::vector<ServerStatus> table;
        for (const auto& finding : zone->findings) {
            if (!filter.selects(*zone, finding)) continue;
            for (const auto& server : finding.unpack().servers()) {
                if (table.empty()) table = zone->servers();
                tally_server(tallies, *zone, finding, server, table);
            }
        }
    }
    auto causes = merge_addresses(tallies);
    std::sort(causes.begin(), causes.end(), [](const ServerCause& left, const ServerCause& right) {
        return std::tie(right.zones_down, right.level, right.zones, left.names, left.addresses) <
               std::tie(left.zones_down, left.level, left.zones, right.names, right.addresses);
    });
    return causes;
}

}  // namespace zonewarden::http
