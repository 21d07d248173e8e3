#pragma once

#include <cstddef>
#include <string_view>

// Bounds on the work that other people's servers can make one run do. Each is far above what real zones need.
namespace zonewarden {

struct Limit {
    std::string_view name;
    std::size_t value;
};

namespace limits {

// The root zone, with 13 names and 26 addresses, needs about 1,500 queries.
inline constexpr Limit queries_per_run{"queries_per_run", 6000};
inline constexpr Limit ns_names_per_zone{"ns_names_per_zone", 32};
inline constexpr Limit addresses_per_ns{"addresses_per_ns", 16};
inline constexpr Limit servers_per_zone{"servers_per_zone", 64};
// Replies are kept until the run ends.
inline constexpr Limit reply_octets_per_run{"reply_octets_per_run", 8 << 20};

// The servers visited on the way from the root to the zone.
inline constexpr Limit ancestor_servers{"ancestor_servers", 512};
// Referrals followed for one name.
inline constexpr Limit referral_depth{"referral_depth", 16};
// Servers without glue that one referral makes us look up, and how deep such look-ups nest (NXNSAttack).
inline constexpr Limit glueless_names{"glueless_names", 8};
inline constexpr Limit glueless_depth{"glueless_depth", 4};
inline constexpr Limit steps_per_lookup{"steps_per_lookup", 128};

// Zonemaster's values: CNAME records in one answer, and fresh look-ups for one chain.
inline constexpr Limit cnames_per_answer{"aliases_per_answer", 9};
inline constexpr Limit cname_hops{"alias_hops", 10};

// Colliding key tags times signatures is what KeyTrap (CVE-2023-50387) multiplies.
inline constexpr Limit keys_per_signature{"keys_per_signature", 8};
inline constexpr Limit verifications_per_run{"verifications_per_run", 1024};

}  // namespace limits
}  // namespace zonewarden
