#pragma once

#include <algorithm>
#include <vector>

#include "engine/base/containers.hpp"
#include "engine/dns/address.hpp"

namespace zonewarden {

// One address of one name server. The address is empty where only the name is known or meant.
struct Server {
    Name ns;
    IpAddress address;
    auto operator<=>(const Server&) const = default;
};

using Servers = std::vector<Server>;

// These return sorted lists without duplicates.
Addresses addresses_of(const Servers& servers);
Names names_of(const Servers& servers);
Servers without_addresses(const Names& names);
// The first name of each address, for test cases that are specified on addresses.
Servers one_per_address(const Servers& servers);

}  // namespace zonewarden
