// Verifies a zone's digest (RFC 8976, section 4).
#include <openssl/evp.h>

#include <array>
#include <new>

#include "engine/audit/parts.hpp"
#include "engine/audit/public_key.hpp"

namespace zonewarden::audit {
namespace {

constexpr std::uint8_t simple_scheme = 1;

const EVP_MD* zonemd_algorithm(std::uint8_t number) {
    if (number == 1) return EVP_sha384();
    return number == 2 ? EVP_sha512() : nullptr;
}

Bytes simple_digest(const CompactZone& zone, const EVP_MD* algorithm) {
    const OpensslPtr<EVP_MD_CTX> context(EVP_MD_CTX_new());
    if (!context || EVP_DigestInit(context.get(), algorithm) != 1) throw std::bad_alloc();
    Bytes wire;
    for (const CompactRecord& record : zone.records()) {
        const RrType subject = record.type == RrType::rrsig ? covered_type(record) : record.type;
        if (record.owner().empty() && subject == RrType::zonemd) continue;
        wire.clear();
        zone.append_name(wire, record.owner());
        put_canonical_body(wire, record, record.ttl);
        EVP_DigestUpdate(context.get(), wire.data(), wire.size());
    }
    std::array<unsigned char, EVP_MAX_MD_SIZE> digest{};
    unsigned size = 0;
    EVP_DigestFinal(context.get(), digest.data(), &size);
    return {digest.begin(), digest.begin() + size};
}

}  // namespace

void check_zonemd(const CompactZone& zone, ZoneFaults& faults) {
    const RecordSpan rrset = zone.apex_rrset(RrType::zonemd);
    if (rrset.empty()) return;
    std::map<std::uint8_t, std::vector<BytesView>> by_algorithm;
    for (const CompactRecord& record : rrset) {
        WireReader reader(record.data());
        reader.u32();
        const std::uint8_t scheme = reader.u8();
        const std::uint8_t algorithm = reader.u8();
        if (scheme == simple_scheme && zonemd_algorithm(algorithm) != nullptr) {
            by_algorithm[algorithm].push_back(record.data());
        }
    }

    // One record that matches is enough, but not if another has the same scheme and algorithm.
    ZoneFault fault = by_algorithm.empty() ? ZoneFault::zonemd_unsupported : ZoneFault::zonemd_serial_differs;
    for (const auto& [algorithm, records] : by_algorithm) {
        WireReader reader(records.front());
        if (records.size() == 1 && reader.u32() != zone.serial()) continue;
        reader.u16();
        if (records.size() == 1 && reader.rest() == simple_digest(zone, zonemd_algorithm(algorithm))) return;
        fault = ZoneFault::zonemd_mismatch;
    }
    FaultCounter{zone, faults}.add(fault, {}, RrType::zonemd);
}

}  // namespace zonewarden::audit
