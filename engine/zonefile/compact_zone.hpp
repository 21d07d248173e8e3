#pragma once

#include <span>
#include <vector>

#include "engine/dns/record.hpp"

namespace zonewarden {

// A number of things, and the first few of them.
struct Tally {
    static constexpr std::size_t max_examples = 5;

    // `describe` is only called while there is room for an example.
    template <class Describe>
    void add(const Describe& describe) {
        if (examples.size() < max_examples) examples.push_back(describe());
        ++count;
    }
    void merge(const Tally& later);

    std::size_t count = 0;
    std::vector<std::string> examples;
};

// A name within a zone: its labels below the apex, from the right, in lower case, each followed by a zero octet.
// Keys compare in DNSSEC's canonical order, an ancestor's key is a prefix, and the apex's key is empty.
using NameKey = BytesView;

struct CompactRecord {
    NameKey owner() const { return {owner_start, owner_size}; }
    BytesView data() const { return {data_start, data_size}; }

    const char* owner_start;
    const char* data_start;
    std::uint32_t ttl;
    std::uint16_t owner_size;
    std::uint16_t data_size;
    RrType type;
};
using RecordSpan = std::span<const CompactRecord>;

// Removes the first RRset from the records of one owner, and returns it.
RecordSpan take_rrset(RecordSpan& records);
// The type that an RRSIG record covers.
RrType covered_type(const CompactRecord& signature);

// The records of one owner, sorted by type and data.
struct ZoneNode {
    enum class Role : std::uint8_t { authoritative, delegation, below_delegation, below_dname };

    NameKey key() const { return records.front().owner(); }
    RecordSpan rrset(RrType type) const;
    bool has(RrType type) const { return !rrset(type).empty(); }
    // Whether records of this type are the zone's own data here, and so must be signed (RFC 4035, section 2.2).
    bool is_authoritative_for(RrType type) const;

    RecordSpan records;
    Role role = Role::authoritative;
};

struct ZoneLimits {
    std::size_t records = 20'000'000;
    std::size_t data_size = std::size_t{2} << 30U;  // of names and record data in memory
};

// A whole zone of class IN, in 32 octets a record besides the names and the data. Fill it, then call finish().
class CompactZone {
public:
    explicit CompactZone(Name apex, ZoneLimits limits = {}) : apex_(std::move(apex)), limits_(limits) {}
    CompactZone(CompactZone&&) noexcept = default;
    CompactZone& operator=(CompactZone&&) noexcept = default;
    ~CompactZone() = default;

    // `owner` is in wire format, and `data` in canonical form. Throws std::invalid_argument at a limit.
    void add(BytesView owner, RrType type, std::uint32_t ttl, BytesView data);
    // Sorts the records, drops duplicates and finds the zone cuts.
    void finish();

    const Name& apex() const { return apex_; }
    RecordSpan records() const { return records_; }
    // In canonical order. Empty non-terminals are not among them.
    std::span<const ZoneNode> nodes() const { return nodes_; }
    // The records that were left out because their owner is not within the zone.
    const Tally& out_of_zone() const { return out_of_zone_; }
    // Nothing if the apex has no valid SOA record.
    std::optional<std::uint32_t> serial() const;

    // Null if the name has no records.
    const ZoneNode* find(NameKey key) const;
    // The records at the apex.
    RecordSpan apex_rrset(RrType type) const;
    // The node whose records answer for a name: its own, a zone cut or DNAME above it, or a wildcard. Else null.
    const ZoneNode* find_answering(NameKey key) const;

    // Of a name in wire format, in any letter case. Nothing if it is malformed or not within the zone.
    std::optional<Bytes> key_of(BytesView name) const;
    void append_name(Bytes& out, NameKey key) const;
    Name name_of(NameKey key) const;
    // "www.example.org/A"
    std::string describe(NameKey key, RrType type) const;

private:
    const char* store(BytesView bytes);
    const ZoneNode* first_from(NameKey key) const;

    Name apex_;
    ZoneLimits limits_;
    std::vector<std::vector<char>> blocks_;  // a block never grows past its capacity, as the records point into them
    std::size_t stored_size_ = 0;
    std::size_t records_added_ = 0;
    Bytes last_owner_;
    std::optional<NameKey> last_key_;
    std::vector<CompactRecord> records_;
    std::vector<ZoneNode> nodes_;
    Tally out_of_zone_;
};

}  // namespace zonewarden
