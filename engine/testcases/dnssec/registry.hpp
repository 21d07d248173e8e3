#pragma once

#include "engine/dns/rdata.hpp"
#include "engine/report/finding.hpp"

// IANA's registries of DNSSEC algorithms and DS digest types.
namespace zonewarden::dnssec {

// Whether a number may be used to sign zones, or to delegate to them.
enum class RegistryStatus : std::uint8_t {
    ok,
    not_recommended,
    deprecated,
    other_purpose,
    private_use,
    reserved,
    unassigned
};

struct RegistryEntry {
    std::string_view mnemonic;
    std::string_view description;
    RegistryStatus status;
};

RegistryEntry algorithm_entry(std::uint8_t algorithm);
RegistryEntry digest_entry(std::uint8_t digest_type);

// `keytag`, `algo_num` and `algo_mnemo`.
Arguments algorithm_arguments(std::uint16_t keytag, std::uint8_t algorithm);

// RFC 3110, section 2. The numbers are big-endian without leading zeros, and point into the key.
struct RsaKey {
    std::size_t bits() const;

    BytesView exponent;
    BytesView modulus;
};

// 1, 5, 7, 8 and 10.
bool is_rsa(std::uint8_t algorithm);
// Nothing for another algorithm, or if the exponent or the modulus is missing.
std::optional<RsaKey> rsa_key(const Dnskey& key);

}  // namespace zonewarden::dnssec
