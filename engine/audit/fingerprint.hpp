#pragma once

#include "engine/zonefile/compact_zone.hpp"

namespace zonewarden {

// What a signer adds. It differs between copies that are signed separately, and comes and goes with signing.
bool is_made_by_signer(RrType type);

// A hash for each name of a zone, to compare another copy with after this one is gone from memory.
// It leaves out TTLs and what a signer adds.
class ZoneFingerprint {
public:
    ZoneFingerprint() = default;
    explicit ZoneFingerprint(const CompactZone& zone);

    // The names that only one of the two has, or whose records differ.
    Tally differences(const CompactZone& copy) const;

private:
    std::vector<std::pair<Bytes, std::uint64_t>> hashes_;  // by NameKey, sorted
};

}  // namespace zonewarden
