#include "engine/audit/targets.hpp"

#include <map>

#include "engine/base/text.hpp"
#include "engine/dns/rdata.hpp"

namespace zonewarden {
namespace {

// RFC 7208, sections 5.2 and 6.1. A name with a macro depends on the message.
Names spf_targets(BytesView data) {
    const std::string policy = to_lower(Txt::decode(data).value_or(Txt()).joined);
    Names names;
    if (!policy.starts_with("v=spf1 ")) return names;
    for (std::string_view term : words_of(policy)) {
        if (term.find_first_of("+-~?") == 0) term.remove_prefix(1);
        if (!term.starts_with("include:") && !term.starts_with("redirect=")) continue;
        const auto name = Name::parse(term.substr(term.find_first_of(":=") + 1));
        if (name && term.find('%') == std::string_view::npos) names.push_back(*name);
    }
    return names;
}

Names targets_in(const CompactRecord& record) {
    constexpr RrType svcb{64};
    constexpr RrType https{65};
    const RrType type = record.type;
    if (type == RrType::txt) return spf_targets(record.data());
    WireReader reader(record.data());
    if (type == RrType::srv) {
        reader.bytes(6);
    } else if (type == RrType::mx || type == svcb || type == https) {
        reader.u16();
    } else if (type != RrType::cname && type != RrType::ns) {
        return {};
    }
    Name name = reader.name();
    return reader.ok() && !name.is_root() ? Names{std::move(name)} : Names();
}

bool is_answered_within(const CompactZone& zone, const Name& name) {
    const auto key = zone.key_of(name.wire());
    const ZoneNode* node = key ? zone.find_answering(*key) : nullptr;
    return node != nullptr && node->role == ZoneNode::Role::authoritative && !node->has(RrType::dname);
}

}  // namespace

std::vector<Target> targets_of(const CompactZone& zone) {
    std::map<Name, const CompactRecord*> first_records;
    const auto add = [&](const Name& name, const CompactRecord& record) {
        if (first_records.size() < max_targets && !is_answered_within(zone, name)) first_records.emplace(name, &record);
    };
    for (const ZoneNode& node : zone.nodes()) {
        const bool is_delegation = node.role == ZoneNode::Role::delegation;
        if (!is_delegation && node.role != ZoneNode::Role::authoritative) continue;
        if (is_delegation) add(zone.name_of(node.key()), node.rrset(RrType::ns).front());
        for (const CompactRecord& record : is_delegation ? node.rrset(RrType::ns) : node.records) {
            for (const Name& name : targets_in(record)) add(name, record);
        }
    }
    std::vector<Target> targets;
    targets.reserve(first_records.size());
    for (const auto& [name, record] : first_records)
        targets.push_back({name, zone.name_of(record->owner()), record->type});
    return targets;
}

}  // namespace zonewarden
