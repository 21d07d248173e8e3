#pragma once

#include <array>
#include <cstring>

#include "engine/base/bounded_cache.hpp"
#include "engine/dns/dnssec.hpp"

namespace zonewarden {

// Caches the results of expensive computations, such as verifying a signature, by a digest of the input.
class DigestCache {
public:
    using Digest = std::array<std::uint64_t, 2>;

    // Room for the signatures and keys of about 100,000 signed zones, at some 50 octets each.
    static constexpr std::size_t entries_per_generation = 700'000;

    static Digest digest_of(BytesView input) {
        Digest digest{};
        std::memcpy(digest.data(), sha256(input).data(), sizeof digest);
        return digest;
    }

    template <class Compute>
    std::uint32_t get(const Digest& digest, const Compute& compute) {
        if (const auto* known = results_.find(digest, [](std::uint32_t /*result*/) { return 1U; })) return *known;
        const std::uint32_t result = compute();
        results_.insert(digest, result, 1);
        return result;
    }

private:
    struct Hash {
        std::size_t operator()(const Digest& digest) const noexcept { return digest[0]; }
    };

    BoundedCache<Digest, std::uint32_t, Hash> results_{entries_per_generation};
};

}  // namespace zonewarden
