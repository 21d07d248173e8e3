#pragma once

#include <optional>
#include <string>

#include "engine/dns/address.hpp"
#include "engine/dns/tsig.hpp"

namespace zonewarden {

// A zone's `content` key: where the whole zone is read from.
struct ContentSource {
    bool operator==(const ContentSource&) const = default;

    std::string file;  // if empty, the zone is transferred from `primary`
    IpAddress primary;
    std::uint16_t primary_port = 53;
    std::optional<TsigKey> key;

    // From the top-level keys.
    std::uint16_t name_server_port = 53;
    IpAddress source_ipv4;
    IpAddress source_ipv6;
};

}  // namespace zonewarden
