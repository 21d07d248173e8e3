#pragma once

#include "engine/audit/audit.hpp"

// The parts of audit_zone(), a file each.
namespace zonewarden::audit {

void check_signatures(const CompactZone& zone, WallTime now, const std::stop_token& stop, ZoneAudit& result);
void check_denial_chain(const CompactZone& zone, const std::stop_token& stop, ZoneFaults& faults);
void check_zonemd(const CompactZone& zone, ZoneFaults& faults);
void check_structure(const CompactZone& zone, ZoneFaults& faults);

// Counts faults, each under the name and type of its RRset.
struct FaultCounter {
    void add(ZoneFault fault, NameKey owner, RrType type) const {
        faults[fault].add([&] { return zone.describe(owner, type); });
    }

    const CompactZone& zone;
    ZoneFaults& faults;
};

// Type, class, TTL, length and data, as signatures and ZONEMD cover them after the owner.
inline void put_canonical_body(Bytes& out, const CompactRecord& record, std::uint32_t ttl) {
    put_u16(out, static_cast<std::uint16_t>(record.type));
    put_u16(out, static_cast<std::uint16_t>(RrClass::in));
    put_u32(out, ttl);
    put_u16(out, record.data_size);
    out += record.data();
}

}  // namespace zonewarden::audit
