#include "engine/testcases/dnssec/registry.hpp"

#include <bit>

namespace zonewarden::dnssec {
namespace {

constexpr RegistryEntry reserved_number{"RESERVED", "Reserved", RegistryStatus::reserved};
constexpr RegistryEntry unassigned_number{"UNASSIGNED", "Unassigned", RegistryStatus::unassigned};

BytesView without_leading_zeros(BytesView number) {
    return number.substr(std::min(number.find_first_not_of('\0'), number.size()));
}

}  // namespace

RegistryEntry algorithm_entry(std::uint8_t algorithm) {
    switch (algorithm) {
        case 0: return {"DELETE", "Delete DS", RegistryStatus::other_purpose};
        case 1: return {"RSAMD5", "RSA/MD5", RegistryStatus::deprecated};
        case 2: return {"DH", "Diffie-Hellman", RegistryStatus::other_purpose};
        case 3: return {"DSA", "DSA/SHA1", RegistryStatus::deprecated};
        case 5: return {"RSASHA1", "RSA/SHA-1", RegistryStatus::deprecated};
        case 6: return {"DSA-NSEC3-SHA1", "DSA-NSEC3-SHA1", RegistryStatus::deprecated};
        case 7: return {"RSASHA1-NSEC3-SHA1", "RSASHA1-NSEC3-SHA1", RegistryStatus::deprecated};
        case 8: return {"RSASHA256", "RSA/SHA-256", RegistryStatus::ok};
        case 10: return {"RSASHA512", "RSA/SHA-512", RegistryStatus::not_recommended};
        case 12: return {"ECC-GOST", "GOST R 34.10-2001", RegistryStatus::deprecated};
        case 13: return {"ECDSAP256SHA256", "ECDSA Curve P-256 with SHA-256", RegistryStatus::ok};
        case 14: return {"ECDSAP384SHA384", "ECDSA Curve P-384 with SHA-384", RegistryStatus::ok};
        case 15: return {"ED25519", "Ed25519", RegistryStatus::ok};
        case 16: return {"ED448", "Ed448", RegistryStatus::ok};
        case 17: return {"SM2SM3", "SM2 with SM3", RegistryStatus::ok};
        case 18: return {"MLDSA44", "ML-DSA-44", RegistryStatus::ok};
        case 23: return {"ECC-GOST12", "GOST R 34.10-2012", RegistryStatus::ok};
        case 252: return {"INDIRECT", "Reserved for Indirect Keys", RegistryStatus::other_purpose};
        case 253: return {"PRIVATEDNS", "private algorithm", RegistryStatus::private_use};
        case 254: return {"PRIVATEOID", "private algorithm OID", RegistryStatus::private_use};
        default: return algorithm >= 19 && algorithm <= 122 ? unassigned_number : reserved_number;
    }
}

RegistryEntry digest_entry(std::uint8_t digest_type) {
    switch (digest_type) {
        case 0: return {"RESERVED", "Reserved", RegistryStatus::other_purpose};
        case 1: return {"SHA1", "SHA-1", RegistryStatus::deprecated};
        case 2: return {"SHA256", "SHA-256", RegistryStatus::ok};
        case 3: return {"GOST", "GOST R 34.11-94", RegistryStatus::deprecated};
        case 4: return {"SHA384", "SHA-384", RegistryStatus::ok};
        case 5: return {"GOST12", "GOST R 34.11-2012", RegistryStatus::ok};
        case 6: return {"SM3", "SM3", RegistryStatus::ok};
        case 253:
        case 254: return {"PRIVATE", "Reserved for Private Use", RegistryStatus::private_use};
        default: return digest_type >= 128 && digest_type <= 252 ? reserved_number : unassigned_number;
    }
}

Arguments algorithm_arguments(std::uint16_t keytag, std::uint8_t algorithm) {
    return {{"keytag", keytag}, {"algo_num", algorithm}, {"algo_mnemo", algorithm_entry(algorithm).mnemonic}};
}

std::size_t RsaKey::bits() const {
    return modulus.size() * 8 - static_cast<std::size_t>(std::countl_zero(static_cast<std::uint8_t>(modulus.front())));
}

bool is_rsa(std::uint8_t algorithm) {
    return algorithm == 1 || algorithm == 5 || algorithm == 7 || algorithm == 8 || algorithm == 10;
}

std::optional<RsaKey> rsa_key(const Dnskey& key) {
    if (!is_rsa(key.algorithm)) return std::nullopt;
    WireReader reader(key.key);
    std::size_t exponent_size = reader.u8();
    if (exponent_size == 0) exponent_size = reader.u16();
    const BytesView exponent = without_leading_zeros(reader.bytes(exponent_size));
    const BytesView modulus = without_leading_zeros(reader.rest());
    if (exponent.empty() || modulus.empty()) return std::nullopt;
    return RsaKey{exponent, modulus};
}

}  // namespace zonewarden::dnssec
