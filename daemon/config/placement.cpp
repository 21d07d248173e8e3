// Where a daemon listens, and which zones are its own.
#include <fmt/core.h>

#include "daemon/config/config.hpp"
#include "daemon/config/values.hpp"
#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

// FNV-1a and SplitMix64's finaliser. Changing either would move zones between shards at an upgrade.
std::uint64_t stable_hash(BytesView bytes) {
    std::uint64_t hash = 0xCBF29CE484222325U;
    for (const char octet : bytes) hash = (hash ^ static_cast<unsigned char>(octet)) * 0x100000001B3U;
    return hash;
}

std::uint64_t shard_weight(std::uint64_t zone_hash, unsigned shard) {
    std::uint64_t weight = zone_hash + (shard + std::uint64_t{1}) * 0x9E3779B97F4A7C15U;
    weight = (weight ^ weight >> 30U) * 0xBF58476D1CE4E5B9U;
    weight = (weight ^ weight >> 27U) * 0x94D049BB133111EBU;
    return weight ^ weight >> 31U;
}

}  // namespace

ListenAddress ListenAddress::parse(std::string_view text, const SourceLocation& location) {
    text = trimmed(text);
    const auto colon = text.rfind(':');
    const std::string_view host = text.substr(0, colon);
    if (colon == std::string_view::npos || text.ends_with(']') || text.find('/') != std::string_view::npos ||
        (host.find(':') != std::string_view::npos && !host.starts_with('['))) {
        throw InputError(location,
                         in_quotes(text) + " is not an address and port; write 127.0.0.1:9853 or \"[::1]:9853\"");
    }
    ListenAddress listen;
    if (to_lower(host) != "localhost")
        listen.address = host.empty() ? IpAddress("0.0.0.0") : parse_address(host, location);
    listen.port = static_cast<std::uint16_t>(parse_number(text.substr(colon + 1), 0, UINT16_MAX, location));
    return listen;
}

std::string ListenAddress::text() const {
    const std::string host = address.family() == Family::ipv4 ? address.text() : "[" + address.text() + "]";
    return fmt::format("{}:{}", host, port);
}

bool ListenAddress::is_loopback() const {
    return address.family() == Family::ipv4 ? address.bytes().starts_with('\x7F') : address == IpAddress("::1");
}

Shard Shard::parse(std::string_view text, const SourceLocation& location, unsigned known_count) {
    const auto parts = split(text, '/');
    if (parts.size() > 2 || (parts.size() == 1 && known_count == 0))
        throw InputError(location, in_quotes(text) + " is not a shard; write INDEX/COUNT, like 0/3");
    const std::int64_t count = parts.size() == 1 ? known_count : parse_number(parts[1], 1, max_count, location);
    return {static_cast<unsigned>(parse_number(parts[0], 0, count - 1, location)), static_cast<unsigned>(count)};
}

unsigned Shard::index_of(const Name& zone) const {
    const std::uint64_t hash = stable_hash(zone.wire());
    unsigned heaviest = 0;
    std::uint64_t most = shard_weight(hash, 0);
    for (unsigned shard = 1; shard < count; ++shard) {
        const std::uint64_t weight = shard_weight(hash, shard);
        if (weight <= most) continue;
        most = weight;
        heaviest = shard;
    }
    return heaviest;
}

}  // namespace zonewarden
