#include "daemon/findings/gaps.hpp"

#include "daemon/findings/packing.hpp"

namespace zonewarden {
namespace {

bool is_dead(const IpAddress& address, const Report& report) {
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

Gaps::Gaps(const TestResult& result, const Report& report, const RunOptions& options) {
    for (const IpAddress& address : result.silent_addresses) {
        const Depth silence = is_dead(address, report) ? Depth::total : Depth::partial;
        depths_[{.address = address}] =
            options.blind[static_cast<std::size_t>(address.family())] ? Depth::blind : silence;
    }
    for (const Name& name : result.unresolved_names) depths_[{.ns = name}] = Depth::total;
    if (result.unresolved_names.empty()) return;
    for (const ServerStatus& status : report.servers) known_.push_back(status.server.address);
}

Gaps::Gaps(BytesView packed) {
    for (Unpacker unpacker(packed); unpacker.more();) {
        const Server key = unpacker.server();
        depths_[key] = static_cast<Depth>(unpacker.number());
    }
}

Bytes Gaps::pack() const {
    Packer packer;
    for (const auto& [key, how_deep] : depths_) packer.server(key).number(static_cast<std::uint64_t>(how_deep));
    return packer.bytes();
}

Gaps::Depth Gaps::depth(const Server& key) const {
    const auto found = depths_.find(key);
    return found != depths_.end() ? found->second : Depth::none;
}

bool Gaps::wider_than(const Gaps& before) const {
    return std::any_of(depths_.begin(), depths_.end(),
                       [&before](const auto& gap) { return gap.second > before.depth(gap.first); });
}

bool Gaps::has_new_names(const Gaps& before) const {
    return std::any_of(depths_.begin(), depths_.end(), [&before](const auto& gap) {
        return gap.first.address.empty() && before.depth(gap.first) == Depth::none;
    });
}

bool Gaps::hides(const Server& member, const Gaps& before) const {
    if (!member.ns.is_root() && depth({.ns = member.ns}) > before.depth({.ns = member.ns})) return true;
    if (member.address.empty()) return false;

    const Depth now = depth({.address = member.address});
    const Depth then = before.depth({.address = member.address});
    // Partly silent both times: the query that goes unanswered now may be the one that showed the fault.
    if (now > then || (now == Depth::partial && then == Depth::partial)) return true;
    // A bare address may belong to a name that no longer resolves.
    return member.ns.is_root() && has_new_names(before) && !contains(known_, member.address);
}

void Gaps::carry(const Server& member, const Gaps& before) {
    const auto concerns_member = [&member](const auto& gap) {
        if (!gap.first.address.empty()) return gap.first.address == member.address;
        return member.ns.is_root() || gap.first.ns == member.ns;
    };
    std::erase_if(depths_, concerns_member);
    std::copy_if(before.depths_.begin(), before.depths_.end(), std::inserter(depths_, depths_.end()), concerns_member);
}

std::optional<Finding> with_members_kept(std::optional<Finding> seen, const Finding& earlier, const Servers& kept) {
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
