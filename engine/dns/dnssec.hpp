#pragma once

#include "engine/base/time.hpp"
#include "engine/dns/rdata.hpp"

namespace zonewarden {

// 5, 7, 8, 10 and 13 to 16.
bool can_verify_algorithm(std::uint8_t algorithm);

// The DS digest of a key: SHA-1 (1), SHA-256 (2) or SHA-384 (4). Nothing for another type.
std::optional<Bytes> ds_digest(const Name& owner, const Dnskey& key, std::uint8_t digest_type);
// Key tag, algorithm and digest all agree.
bool ds_matches(const Ds& ds, const Name& owner, const Dnskey& key);

// RFC 9276 asks for 0 iterations, and RFC 5155 never allowed more than this.
inline constexpr std::uint16_t max_nsec3_iterations = 2500;
// The raw hash of a name. Nothing for an unknown algorithm or too many iterations.
std::optional<Bytes> nsec3_hash(const Name& name, const Nsec3Param& parameters);
// Lower case and unpadded, as in the first label of an NSEC3 owner.
std::string to_base32hex(BytesView bytes);

// An RRSIG's inception or expiration, as the time nearest to `now` (RFC 4034, section 3.1.5).
WallTime signature_time(std::uint32_t field, WallTime now);

// The octets that a signature covers (RFC 4034, section 3.1.8.1). `rrset` comes from Records::rrset().
Bytes signed_data(const Records& rrset, const Rrsig& signature);

// In the order in which they are checked.
enum class Verdict : std::uint8_t { not_yet_valid, expired, unsupported_algorithm, no_matching_key, bogus, valid };

// The cryptography alone: whether `key` made `signature` over `data`, which comes from signed_data().
bool signature_verifies(BytesView data, const Rrsig& signature, const Dnskey& key);

Bytes sha256(BytesView data);

}  // namespace zonewarden
