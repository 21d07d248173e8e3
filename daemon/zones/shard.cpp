#include "daemon/zones/shard.hpp"

#include <algorithm>
#include <ranges>

namespace zonewarden {
namespace {

// FNV-1a and SplitMix64's finaliser. Changing either would move zones between shards at an upgrade.
std::uint64_t fnv1a(BytesView bytes) {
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

unsigned shard_of(const Name& zone, unsigned count) {
    const std::uint64_t hash = fnv1a(zone.wire());
    return std::ranges::max(std::views::iota(0U, std::max(count, 1U)), {},
                            [hash](unsigned shard) { return shard_weight(hash, shard); });
}

}  // namespace zonewarden
