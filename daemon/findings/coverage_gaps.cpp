#include "daemon/findings/coverage_gaps.hpp"

#include "daemon/findings/packing.hpp"
#include "engine/testcases/basic/basic01.hpp"
#include "engine/testcases/basic/basic02.hpp"

namespace zonewarden {
namespace {

bool is_unresponsive(const IpAddress& address, const Report& report) {
    return std::any_of(report.servers.begin(), report.servers.end(), [&address](const ServerStatus& status) {
        return status.server.address == address && status.udp == false;
    });
}

// The items of `earlier` that are in `kept`, and all of `now`.
template <class List>
Value merged_list(const List& earlier, const List& kept, const Value* now) {
    List merged;
    if (now != nullptr && now->get<List>() != nullptr) merged = *now->get<List>();
    for (const auto& item : earlier) {
        if (contains(kept, item)) merged.push_back(item);
    }
    Value value(std::move(merged));
    value.normalize();
    return value;
}

}  // namespace

CoverageGaps::CoverageGaps(const TestResult& result, const Report& report, const RunOptions& options)
    : delegation_found_(result.reported(basic01::child_found)) {
    // Basic02 reports faults only if no server works, so one answer refutes them all.
    if (result.reported(basic02::auth_response)) return;
    for (const IpAddress& address : result.silent_addresses) {
        const Severity timeout = is_unresponsive(address, report) ? Severity::unreachable : Severity::partial;
        const auto family = static_cast<std::size_t>(address.family());
        const bool blind = options.blind[family] || (result.lacked_tcp && options.tcp_blocked[family]);
        gaps_[{.address = address}] = blind ? Severity::family_down : timeout;
    }
    for (const Name& name : result.unresolved_names) gaps_[{.ns = name}] = Severity::unreachable;
    if (gaps_.empty()) return;
    for (const ServerStatus& status : report.servers) zone_servers_.push_back(status.server);
}

CoverageGaps::CoverageGaps(BytesView packed) {
    for (Unpacker unpacker(packed); unpacker.more();) {
        const Server key = unpacker.server();
        gaps_[key] = static_cast<Severity>(unpacker.number());
    }
}

Bytes CoverageGaps::pack() const {
    Packer packer;
    for (const auto& [key, how_severe] : gaps_) packer.server(key).number(static_cast<std::uint64_t>(how_severe));
    return packer.bytes();
}

CoverageGaps::Severity CoverageGaps::severity(const Server& key) const {
    const auto found = gaps_.find(key);
    return found != gaps_.end() ? found->second : Severity::none;
}

CoverageGaps::Severity CoverageGaps::earlier_severity(const Server& key, const CoverageGaps& before) const {
    Severity worst = before.severity(key);
    for (const Server& server : zone_servers_) {
        if (!key.address.empty() && server.address == key.address)
            worst = std::max(worst, before.severity({.ns = server.ns}));
    }
    return worst;
}

bool CoverageGaps::wider_than(const CoverageGaps& before) const {
    // One parent server that delegates the zone refutes that it does not exist, whatever the others would say.
    if (delegation_found_) return false;
    return std::any_of(gaps_.begin(), gaps_.end(),
                       [&](const auto& gap) { return gap.second > earlier_severity(gap.first, before); });
}

bool CoverageGaps::has_new_unresolved_names(const CoverageGaps& before) const {
    return std::any_of(gaps_.begin(), gaps_.end(), [&before](const auto& gap) {
        return gap.first.address.empty() && before.severity(gap.first) == Severity::none;
    });
}

bool CoverageGaps::may_hide(const Server& server, const CoverageGaps& before) const {
    if (!server.ns.is_root() && severity({.ns = server.ns}) > before.severity({.ns = server.ns})) return true;
    if (server.address.empty()) return false;

    const Severity now = severity({.address = server.address});
    const Severity then = before.severity({.address = server.address});
    // Some queries timed out in both runs. The one that timed out now may be the one that showed the fault before.
    if (now > then || (now == Severity::partial && then == Severity::partial)) return true;
    // A bare address may belong to a name that no longer resolves.
    return server.ns.is_root() && has_new_unresolved_names(before) &&
           !contains(addresses_of(zone_servers_), server.address);
}

void CoverageGaps::carry_over(const Server& server, const CoverageGaps& before) {
    const auto concerns_server = [&server](const auto& gap) {
        if (!gap.first.address.empty()) return gap.first.address == server.address;
        return server.ns.is_root() || gap.first.ns == server.ns;
    };
    std::erase_if(gaps_, concerns_server);
    std::copy_if(before.gaps_.begin(), before.gaps_.end(), std::inserter(gaps_, gaps_.end()), concerns_server);
}

std::optional<Finding> with_servers_kept(std::optional<Finding> seen, const Finding& earlier, const Servers& kept) {
    if (kept.empty()) return seen;
    Finding merged = seen.value_or(earlier);
    for (auto& [name, value] : merged.arguments) {
        const Value* before = earlier.argument(name);
        if (before == nullptr) continue;
        const Value* now = seen ? seen->argument(name) : nullptr;
        if (const auto* servers = before->get<Servers>()) value = merged_list(*servers, kept, now);
        if (const auto* addresses = before->get<Addresses>()) value = merged_list(*addresses, addresses_of(kept), now);
    }
    return merged;
}

}  // namespace zonewarden
