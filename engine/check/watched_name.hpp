#pragma once

#include <vector>

#include "engine/dns/record.hpp"

namespace zonewarden {

// An RRset that must exist and validate.
struct WatchedName {
    // A relative name that already ends in the zone's name is taken as it is.
    Name name_in(const Name& zone) const {
        return !relative || name.is_within(zone) ? name : name.under(zone).value_or(name);
    }
    bool operator==(const WatchedName&) const = default;

    Name name;  // if it is relative, the root stands for the apex
    bool relative = false;
    RrType type = RrType::a;
};

using WatchedNames = std::vector<WatchedName>;

}  // namespace zonewarden
