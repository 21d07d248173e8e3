// Checks that the NSEC chain (RFC 4035, section 2.3) or NSEC3 chain (RFC 5155, section 7.1) matches the zone.
#include <algorithm>
#include <array>

#include "engine/audit/parallel.hpp"
#include "engine/audit/parts.hpp"
#include "engine/base/containers.hpp"
#include "engine/dns/dnssec.hpp"
#include "engine/zonefile/fields.hpp"

namespace zonewarden::audit {
namespace {

// There are two while a zone changes its salt.
constexpr std::size_t max_nsec3_chains = 4;
constexpr std::size_t nsec3_hash_size = 20;

bool is_denial_or_signature(RrType type) {
    return type == RrType::nsec || type == RrType::nsec3 || type == RrType::rrsig;
}

bool needs_denial(const ZoneNode& node) {
    if (node.role != ZoneNode::Role::authoritative) return node.role == ZoneNode::Role::delegation;
    return std::any_of(node.records.begin(), node.records.end(),
                       [](const CompactRecord& record) { return !is_denial_or_signature(record.type); });
}

// RRSIG is expected wherever there is something to sign, so that a missing signature is not reported twice.
Bytes expected_bitmap(const ZoneNode& node) {
    std::vector<RrType> types;
    for (RecordSpan rest = node.records; !rest.empty();) {
        const RrType type = take_rrset(rest).front().type;
        if (type == RrType::rrsig || type == RrType::nsec3) continue;
        if (node.is_authoritative_for(type) || type == RrType::ns) types.push_back(type);
        if (node.is_authoritative_for(type)) types.push_back(RrType::rrsig);
    }
    sort_unique(types);
    Bytes bitmap;
    zonefile::put_type_bitmap(bitmap, types);
    return bitmap;
}

void check_nsec_chain(const CompactZone& zone, const FaultCounter& counter) {
    const ZoneNode* previous = nullptr;  // set if it has an NSEC record, whose next name is `next`
    std::optional<Bytes> next;
    const auto check_link_to = [&](NameKey key) {
        if (previous != nullptr && next != key) counter.add(ZoneFault::chain_broken, previous->key(), RrType::nsec);
        previous = nullptr;
    };
    for (const ZoneNode& node : zone.nodes()) {
        const RecordSpan rrset = node.rrset(RrType::nsec);
        const bool is_needed = needs_denial(node);
        if (rrset.size() > (is_needed ? 1U : 0U)) counter.add(ZoneFault::denial_extra, node.key(), RrType::nsec);
        // A surplus record that is properly linked in is one fault, not two.
        if (!is_needed && (rrset.empty() || next != node.key())) continue;
        check_link_to(node.key());
        if (rrset.empty()) {
            counter.add(ZoneFault::denial_missing, node.key(), RrType::nsec);
            continue;
        }
        const auto nsec = Nsec::decode(rrset.front().data());
        previous = &node;
        next = nsec ? zone.key_of(nsec->next.wire()) : std::nullopt;
        if (is_needed && (!nsec || nsec->types.windows != expected_bitmap(node))) {
            counter.add(ZoneFault::bitmap_wrong, node.key(), RrType::nsec);
        }
    }
    check_link_to({});
}

class Nsec3Chain {
public:
    Nsec3Chain(const CompactZone& zone, const FaultCounter& counter, Nsec3Param parameters)
        : zone_(zone), counter_(counter), parameters_(std::move(parameters)) {}

    void check(const std::stop_token& stop) {
        collect_links();
        collect_names();
        for_each_batch(names_.size(), stop, [this](std::size_t first, std::size_t size) {
            for (Original& name : std::span(names_).subspan(first, size)) find_link_of(name);
        });
        if (stop.stop_requested()) return;
        for (const Original& name : names_) check_name(name);
        for (std::size_t index = 0; index < links_.size(); ++index) {
            const Link& link = links_[index];
            if (!link.is_used) counter_.add(ZoneFault::denial_extra, link.record->owner(), RrType::nsec3);
            if (link.data().next_hash != links_[(index + 1) % links_.size()].hash_view()) {
                counter_.add(ZoneFault::chain_broken, link.record->owner(), RrType::nsec3);
            }
        }
    }

private:
    struct Link {
        BytesView hash_view() const { return {hash.data(), hash.size()}; }
        Nsec3 data() const { return Nsec3::decode(record->data()).value_or(Nsec3()); }

        const CompactRecord* record;
        std::array<char, nsec3_hash_size> hash{};
        bool is_used = false;
    };
    // A name of the zone, before hashing.
    struct Original {
        NameKey key;
        const ZoneNode* node = nullptr;  // null for an empty non-terminal
        std::size_t parent = 0;          // in names_
        Link* link = nullptr;            // the one that matches or covers it
        bool matches = false;
        bool may_opt_out = true;  // an insecure delegation, or an empty non-terminal above nothing else
    };

    // Base32hex keeps the order of the hashes, so the links come out sorted.
    void collect_links() {
        for (const CompactRecord& record : zone_.records()) {
            if (record.type != RrType::nsec3) continue;
            const auto nsec3 = Nsec3::decode(record.data());
            if (!nsec3 || nsec3->parameters.hash_algorithm != parameters_.hash_algorithm ||
                nsec3->parameters.iterations != parameters_.iterations || nsec3->parameters.salt != parameters_.salt) {
                continue;  // of a chain that is being built or removed
            }
            const auto hash = zonefile::from_base32hex(record.owner().substr(0, record.owner().size() - 1));
            const bool is_second = !links_.empty() && links_.back().record->owner() == record.owner();
            // Validators ignore a record with unknown flags (RFC 5155, section 8.2).
            if (!hash || hash->size() != nsec3_hash_size || is_second || nsec3->parameters.flags > 1) {
                counter_.add(ZoneFault::denial_extra, record.owner(), RrType::nsec3);
                continue;
            }
            hash->copy(links_.emplace_back(Link{&record}).hash.data(), nsec3_hash_size);
        }
    }

    void collect_names() {
        names_.push_back({.node = zone_.find({}), .may_opt_out = false});
        for (const ZoneNode& node : zone_.nodes()) {
            if (node.key().empty() || !needs_denial(node)) continue;
            std::size_t parent = names_.size() - 1;
            while (!node.key().starts_with(names_[parent].key)) parent = names_[parent].parent;
            while (names_[parent].key != node.key()) {
                const std::size_t size = node.key().find('\0', names_[parent].key.size()) + 1;
                names_.push_back({.key = node.key().substr(0, size), .parent = parent});
                parent = names_.size() - 1;
            }
            names_.back().node = &node;
            if (node.role == ZoneNode::Role::delegation && !node.has(RrType::ds)) continue;
            for (; names_[parent].may_opt_out; parent = names_[parent].parent) names_[parent].may_opt_out = false;
        }
    }

    void find_link_of(Original& name) {
        if (links_.empty()) return;
        const Bytes hash = nsec3_hash(zone_.name_of(name.key), parameters_).value_or(Bytes());
        const auto after = std::partition_point(links_.begin(), links_.end(),
                                                [&hash](const Link& link) { return link.hash_view() <= hash; });
        name.link = after == links_.begin() ? &links_.back() : &*std::prev(after);
        name.matches = name.link->hash_view() == hash;
    }

    void check_name(const Original& name) const {
        if (name.matches) {
            name.link->is_used = true;
            if (name.link->data().types.windows != (name.node != nullptr ? expected_bitmap(*name.node) : Bytes())) {
                counter_.add(ZoneFault::bitmap_wrong, name.key, RrType::nsec3);
            }
        } else if (!name.may_opt_out || name.link == nullptr) {
            counter_.add(ZoneFault::denial_missing, name.key, RrType::nsec3);
        } else if (names_[name.parent].matches && !name.link->data().parameters.opt_out()) {
            // Only the name just below the closest one in the chain must be covered by an opt-out span.
            counter_.add(ZoneFault::opt_out_missing, name.key, RrType::nsec3);
        }
    }

    const CompactZone& zone_;
    const FaultCounter& counter_;
    Nsec3Param parameters_;
    std::vector<Link> links_;
    std::vector<Original> names_;  // in canonical order, the apex first
};

const CompactRecord* first_of_type(const CompactZone& zone, RrType type) {
    const auto found = std::find_if(zone.records().begin(), zone.records().end(),
                                    [type](const CompactRecord& record) { return record.type == type; });
    return found == zone.records().end() ? nullptr : &*found;
}

// An NSEC3PARAM record with any flag set is ignored (RFC 5155, section 4.1.2).
std::vector<Nsec3Param> announced_chains(const CompactZone& zone) {
    std::vector<Nsec3Param> chains;
    for (const CompactRecord& record : zone.apex_rrset(RrType::nsec3param)) {
        auto parameters = Nsec3Param::decode(record.data());
        if (parameters && parameters->flags == 0 && chains.size() < max_nsec3_chains) chains.push_back(*parameters);
    }
    return chains;
}

}  // namespace

void check_denial_chain(const CompactZone& zone, const std::stop_token& stop, ZoneFaults& faults) {
    const FaultCounter counter{zone, faults};
    std::vector<Nsec3Param> chains = announced_chains(zone);
    const CompactRecord* any_nsec3 = first_of_type(zone, RrType::nsec3);
    const bool any_nsec = first_of_type(zone, RrType::nsec) != nullptr;
    if (!any_nsec && any_nsec3 == nullptr) return counter.add(ZoneFault::chain_missing, {}, RrType::nsec);

    if (!zone.apex_rrset(RrType::nsec).empty() || (any_nsec && chains.empty())) {
        check_nsec_chain(zone, counter);
    } else if (chains.empty()) {
        counter.add(ZoneFault::nsec3param_missing, {}, RrType::nsec3param);
        if (const auto nsec3 = Nsec3::decode(any_nsec3->data())) chains.push_back(nsec3->parameters);
    } else {
        for (const CompactRecord& record : zone.records()) {
            if (record.type == RrType::nsec) counter.add(ZoneFault::denial_extra, record.owner(), RrType::nsec);
        }
    }
    for (const Nsec3Param& parameters : chains) {
        if (nsec3_hash(zone.apex(), parameters)) {
            Nsec3Chain(zone, counter, parameters).check(stop);
        } else {
            counter.add(ZoneFault::nsec3param_unusable, {}, RrType::nsec3param);
        }
    }
}

}  // namespace zonewarden::audit
