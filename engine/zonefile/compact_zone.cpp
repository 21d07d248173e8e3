#include "engine/zonefile/compact_zone.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "engine/dns/rdata.hpp"

namespace zonewarden {
namespace {

// In a key, the octets 0 and 1 of a label are written as 1 1 and 1 2, which keeps their order.
constexpr char key_escape = 1;

NameKey parent_key(NameKey key) {
    key.remove_suffix(1);
    return key.substr(0, key.rfind('\0') + 1);
}

bool is_same_owner(const CompactRecord& left, const CompactRecord& right) {
    return left.owner_size == right.owner_size &&
           (left.owner_start == right.owner_start || left.owner() == right.owner());
}

bool is_in_canonical_order(const CompactRecord& left, const CompactRecord& right) {
    if (const int order = left.owner().compare(right.owner()); order != 0) return order < 0;
    if (left.type != right.type) return left.type < right.type;
    const int order = left.data().compare(right.data());
    return order != 0 ? order < 0 : left.ttl < right.ttl;
}

}  // namespace

void Tally::merge(const Tally& later) {
    count += later.count;
    for (const std::string& example : later.examples) {
        if (examples.size() < max_examples) examples.push_back(example);
    }
}

RecordSpan take_rrset(RecordSpan& records) {
    std::size_t size = 1;
    while (size < records.size() && records[size].type == records.front().type) ++size;
    const RecordSpan rrset = records.first(size);
    records = records.subspan(size);
    return rrset;
}

RrType covered_type(const CompactRecord& signature) { return RrType{WireReader(signature.data()).u16()}; }

RecordSpan ZoneNode::rrset(RrType type) const {
    const auto first = std::partition_point(records.begin(), records.end(),
                                            [type](const CompactRecord& record) { return record.type < type; });
    const auto last =
        std::partition_point(first, records.end(), [type](const CompactRecord& record) { return record.type == type; });
    return {first, last};
}

bool ZoneNode::is_authoritative_for(RrType type) const {
    if (role == Role::authoritative) return true;
    // A DNAME at the apex hides every other name, but not the NSEC3 chain (RFC 6672, section 2.3).
    if (role == Role::below_dname) return type == RrType::nsec3;
    return role == Role::delegation && (type == RrType::ds || type == RrType::nsec);
}

const char* CompactZone::store(BytesView bytes) {
    constexpr std::size_t first_block_size = 4096;
    constexpr std::size_t max_block_size = std::size_t{1} << 20U;
    stored_size_ += bytes.size();
    if (stored_size_ > limits_.data_size) {
        throw std::invalid_argument("the zone is over the limit of " + std::to_string(limits_.data_size >> 20U) +
                                    " MB of data");
    }
    if (blocks_.empty() || blocks_.back().capacity() - blocks_.back().size() < bytes.size()) {
        blocks_.emplace_back().reserve(std::clamp(stored_size_, first_block_size, max_block_size));
    }
    std::vector<char>& block = blocks_.back();
    block.insert(block.end(), bytes.begin(), bytes.end());
    return block.data() + block.size() - bytes.size();
}

void CompactZone::add(BytesView owner, RrType type, std::uint32_t ttl, BytesView data) {
    if (++records_added_ > limits_.records) {
        throw std::invalid_argument("the zone is over the limit of " + std::to_string(limits_.records) + " records");
    }
    if (owner != last_owner_) {
        last_owner_ = owner;
        const std::optional<Bytes> key = key_of(owner);
        last_key_ = key ? std::optional(NameKey(store(*key), key->size())) : std::nullopt;
    }
    if (!last_key_) {
        out_of_zone_.add([&] { return WireReader(owner).name().text() + '/' + to_text(type); });
        return;
    }
    records_.push_back({last_key_->data(), store(data), ttl, static_cast<std::uint16_t>(last_key_->size()),
                        static_cast<std::uint16_t>(data.size()), type});
}

void CompactZone::finish() {
    std::sort(records_.begin(), records_.end(), is_in_canonical_order);
    const auto is_duplicate = [](const CompactRecord& left, const CompactRecord& right) {
        return left.type == right.type && is_same_owner(left, right) && left.data() == right.data();
    };
    records_.erase(std::unique(records_.begin(), records_.end(), is_duplicate), records_.end());

    std::size_t owners = 0;
    for (std::size_t index = 0; index < records_.size(); ++index) {
        if (index == 0 || !is_same_owner(records_[index - 1], records_[index])) ++owners;
    }
    nodes_.reserve(owners);

    using enum ZoneNode::Role;
    std::optional<NameKey> cut;  // the latest name that hides those below it
    ZoneNode::Role below_cut = below_delegation;
    for (auto first = records_.begin(); first != records_.end();) {
        const auto last = std::find_if(first, records_.end(),
                                       [&](const CompactRecord& record) { return !is_same_owner(*first, record); });
        ZoneNode& node = nodes_.emplace_back(ZoneNode{RecordSpan(first, last)});
        first = last;
        if (cut && node.key().starts_with(*cut)) {
            node.role = below_cut;
        } else if (!node.key().empty() && node.has(RrType::ns)) {
            node.role = delegation;
            cut = node.key();
            below_cut = below_delegation;
        } else if (node.has(RrType::dname)) {
            cut = node.key();
            below_cut = below_dname;
        }
    }
}

std::optional<std::uint32_t> CompactZone::serial() const {
    const RecordSpan rrset = apex_rrset(RrType::soa);
    const auto soa = rrset.empty() ? std::nullopt : Soa::decode(rrset.front().data());
    return soa ? std::optional(soa->serial) : std::nullopt;
}

const ZoneNode* CompactZone::first_from(NameKey key) const {
    const auto found =
        std::partition_point(nodes_.begin(), nodes_.end(), [key](const ZoneNode& node) { return node.key() < key; });
    return found == nodes_.end() ? nullptr : &*found;
}

const ZoneNode* CompactZone::find(NameKey key) const {
    const ZoneNode* node = first_from(key);
    return node != nullptr && node->key() == key ? node : nullptr;
}

RecordSpan CompactZone::apex_rrset(RrType type) const {
    const ZoneNode* node = find({});
    return node == nullptr ? RecordSpan() : node->rrset(type);
}

const ZoneNode* CompactZone::find_answering(NameKey key) const {
    using enum ZoneNode::Role;
    for (NameKey encloser = key;; encloser = parent_key(encloser)) {
        const ZoneNode* node = first_from(encloser);
        const bool exists = node != nullptr && node->key().starts_with(encloser);
        const bool has_records = exists && node->key() == encloser;
        const bool is_hidden = exists && (node->role == below_delegation || node->role == below_dname);
        if (exists && !is_hidden) {
            if (has_records && (encloser == key || node->role == delegation || node->has(RrType::dname))) return node;
            return encloser == key ? nullptr : find(Bytes(encloser).append("*").append(1, '\0'));
        }
        if (encloser.empty()) return nullptr;
    }
}

std::optional<Bytes> CompactZone::key_of(BytesView name) const {
    if (name.size() > Name::max_size) return std::nullopt;
    const BytesView apex = apex_.wire();
    std::array<const char*, Name::max_size / 2 + 1> labels;  // where each starts, with its length octet
    std::size_t count = 0;
    while (name.size() > apex.size()) {
        const std::size_t size = static_cast<std::uint8_t>(name.front());
        if (size == 0 || size > Name::max_label_size || size >= name.size()) return std::nullopt;
        labels[count++] = name.data();
        name.remove_prefix(size + 1);
    }
    const auto is_same_octet = [](char given, char lower) { return to_lower_letter(given) == lower; };
    if (!std::equal(name.begin(), name.end(), apex.begin(), apex.end(), is_same_octet)) return std::nullopt;

    Bytes key;
    while (count > 0) {
        const char* label = labels[--count];
        for (const char octet : BytesView(label + 1, static_cast<std::uint8_t>(*label))) {
            const bool is_escaped = octet == '\0' || octet == key_escape;
            if (is_escaped) key += key_escape;
            key += is_escaped ? static_cast<char>(octet + 1) : to_lower_letter(octet);
        }
        key += '\0';
    }
    return key;
}

void CompactZone::append_name(Bytes& out, NameKey key) const {
    while (!key.empty()) {
        const NameKey parent = parent_key(key);
        const std::size_t start = out.size();
        out += '\0';
        for (std::size_t index = parent.size(); index + 1 < key.size(); ++index) {
            out += key[index] == key_escape ? static_cast<char>(key[++index] - 1) : key[index];
        }
        out[start] = static_cast<char>(out.size() - start - 1);
        key = parent;
    }
    out += apex_.wire();
}

Name CompactZone::name_of(NameKey key) const {
    Bytes wire;
    append_name(wire, key);
    return WireReader(wire).name();
}

std::string CompactZone::describe(NameKey key, RrType type) const { return name_of(key).text() + '/' + to_text(type); }

}  // namespace zonewarden
