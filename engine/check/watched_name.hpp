#pragma once

#include <vector>

#include "engine/dns/address.hpp"
#include "engine/dns/record.hpp"

namespace zonewarden {

// An RRset that must exist and validate.
struct WatchedName {
    // A relative name that already ends in the zone's name is taken as it is.
    Name name_in(const Name& zone) const {
        return !relative || name.is_within(zone) ? name : name.under(zone).value_or(name);
    }
    bool has_expectation() const { return !is.empty() || !has.empty() || !within.empty(); }
    bool operator==(const WatchedName&) const = default;

    Name name;  // if it is relative, the root stands for the apex
    bool relative = false;
    RrType type = RrType::a;

    // What is expected of it. Each list is sorted, and an empty one expects nothing. The record data is in the form
    // in which the Names test cases compare it.
    std::vector<Bytes> is;   // the whole RRset
    std::vector<Bytes> has;  // a part of it
    std::vector<Prefix> within;
};

using WatchedNames = std::vector<WatchedName>;

}  // namespace zonewarden
