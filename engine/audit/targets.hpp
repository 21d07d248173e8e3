#pragma once

#include "engine/zonefile/compact_zone.hpp"

namespace zonewarden {

inline constexpr std::size_t max_targets = 100'000;

// A name that a record of the zone leads to, and the first record that does. A child zone is its own owner.
struct Target {
    bool is_child_zone() const { return type == RrType::ns && name == owner; }

    Name name;
    Name owner;
    RrType type{};  // TXT for an SPF policy
};

// The child zones, and the targets of CNAME, MX, NS, SRV, SVCB and HTTPS records and of SPF's include and redirect,
// except those that the zone answers for itself. Sorted by name, each once.
std::vector<Target> targets_of(const CompactZone& zone);

}  // namespace zonewarden
