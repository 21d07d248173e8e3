// Checks which records may be where (RFC 1034, section 4.2; RFC 2181, section 10; RFC 6672, section 2.4).
#include <algorithm>

#include "engine/audit/parts.hpp"

namespace zonewarden::audit {
namespace {

bool is_address(RrType type) { return type == RrType::a || type == RrType::aaaa; }

// RFC 4035, section 2.5. An NSEC3 record's owner may equal any other by chance.
bool may_be_beside_cname(const CompactRecord& record) {
    constexpr RrType key{25};
    return record.type == RrType::cname || record.type == RrType::rrsig || record.type == RrType::nsec ||
           record.type == RrType::nsec3 || record.type == key;
}

class StructureCheck {
public:
    StructureCheck(const CompactZone& zone, ZoneFaults& faults)
        : zone_(zone), counter_{zone, faults}, is_name_server_(zone.nodes().size()) {}

    void run() {
        if (zone_.apex_rrset(RrType::ns).empty()) counter_.add(ZoneFault::apex_ns_missing, {}, RrType::ns);
        for_each_rrset([this](const ZoneNode& node, RecordSpan rrset) {
            const RrType type = rrset.front().type;
            if (!is_visible(node, type)) return;
            check_placement(node, rrset);
            if (type == RrType::ns || type == RrType::mx || type == RrType::srv) check_targets(node, rrset);
        });
        // Only now is it known which addresses are glue.
        for_each_rrset([this](const ZoneNode& node, RecordSpan rrset) {
            const RrType type = rrset.front().type;
            const bool is_glue =
                is_address(type) && node.role != ZoneNode::Role::below_dname && is_name_server_[index_of(node)];
            if (is_visible(node, type) || is_glue || type == RrType::rrsig) return;
            counter_.add(ZoneFault::occluded, node.key(), type);
        });
    }

private:
    static bool is_visible(const ZoneNode& node, RrType type) {
        return node.is_authoritative_for(type) || (node.role == ZoneNode::Role::delegation && type == RrType::ns);
    }

    std::size_t index_of(const ZoneNode& node) const { return static_cast<std::size_t>(&node - zone_.nodes().data()); }

    template <class Visit>
    void for_each_rrset(const Visit& visit) const {
        for (const ZoneNode& node : zone_.nodes()) {
            for (RecordSpan rest = node.records; !rest.empty();) visit(node, take_rrset(rest));
        }
    }

    void check_placement(const ZoneNode& node, RecordSpan rrset) const {
        const RrType type = rrset.front().type;
        if (rrset.size() > 1 && (type == RrType::soa || type == RrType::cname || type == RrType::dname)) {
            counter_.add(ZoneFault::several_records, node.key(), type);
        }
        if (type == RrType::cname && !std::all_of(node.records.begin(), node.records.end(), may_be_beside_cname)) {
            counter_.add(ZoneFault::cname_with_other_data, node.key(), type);
        }
        if ((type == RrType::soa && !node.key().empty()) ||
            (type == RrType::ds && node.role != ZoneNode::Role::delegation)) {
            counter_.add(ZoneFault::misplaced, node.key(), type);
        }
    }

    void check_targets(const ZoneNode& node, RecordSpan rrset) {
        const RrType type = rrset.front().type;
        std::size_t name_offset = 0;
        if (type != RrType::ns) name_offset = type == RrType::mx ? 2 : 6;
        for (const CompactRecord& record : rrset) {
            const auto target = zone_.key_of(record.data().substr(std::min(name_offset, record.data().size())));
            if (!target) continue;
            const ZoneNode* answering = zone_.find_answering(*target);
            const bool is_own = answering != nullptr && answering->role == ZoneNode::Role::authoritative;
            const bool is_below_dname = is_own && answering->has(RrType::dname) && answering->key() != *target;
            if (is_below_dname || (is_own && answering->has(RrType::cname))) {
                count_target(ZoneFault::target_is_cname, record, *target);
            } else if (type == RrType::ns && !has_needed_address(node, *target, answering)) {
                count_target(ZoneFault::address_missing, record, *target);
            }
        }
    }

    bool has_needed_address(const ZoneNode& cut, NameKey target, const ZoneNode* answering) {
        if (answering == nullptr) return false;
        const bool is_delegated = answering->role == ZoneNode::Role::delegation;
        const ZoneNode* holder = is_delegated ? zone_.find(target) : answering;
        if (holder != nullptr && (holder->has(RrType::a) || holder->has(RrType::aaaa))) {
            is_name_server_[index_of(*holder)] = true;
            return true;
        }
        // A server within another child zone can be looked up there (RFC 9471, section 2.2).
        return is_delegated && answering != &cut;
    }

    void count_target(ZoneFault fault, const CompactRecord& record, NameKey target) const {
        counter_.faults[fault].add(
            [&] { return zone_.describe(record.owner(), record.type) + " -> " + zone_.name_of(target).text(); });
    }

    const CompactZone& zone_;
    FaultCounter counter_;
    std::vector<bool> is_name_server_;  // as the zone's nodes
};

}  // namespace

void check_structure(const CompactZone& zone, ZoneFaults& faults) {
    if (zone.out_of_zone().count > 0) faults[ZoneFault::out_of_zone] = zone.out_of_zone();
    StructureCheck(zone, faults).run();
}

}  // namespace zonewarden::audit
