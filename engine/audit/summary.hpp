#pragma once

#include <map>

#include "engine/audit/targets.hpp"
#include "engine/base/time.hpp"
#include "engine/dns/rdata.hpp"
#include "engine/dns/server.hpp"
#include "engine/zonefile/compact_zone.hpp"

namespace zonewarden {

// Recordings hold these numbers, so new kinds go at the end.
enum class ZoneFault : std::uint8_t {
    keys_missing,
    signature_missing,
    signature_invalid,
    signature_expired,
    signature_not_yet_valid,
    signature_expiring,
    extra_signature_invalid,
    stray_signature,
    algorithm_missing,
    algorithm_unsupported,

    chain_missing,
    denial_missing,
    denial_extra,
    chain_broken,
    bitmap_wrong,
    opt_out_missing,
    nsec3param_missing,
    nsec3param_unusable,

    zonemd_mismatch,
    zonemd_serial_differs,
    zonemd_unsupported,

    apex_ns_missing,
    cname_with_other_data,
    several_records,
    misplaced,
    address_missing,
    target_is_cname,
    occluded,
    out_of_zone,

    copy_differs,
};
using ZoneFaults = std::map<ZoneFault, Tally>;

// What an audit of a whole zone says at one moment, in a size that does not grow with the zone.
struct ContentSummary {
    Bytes encode() const;
    static std::optional<ContentSummary> decode(BytesView encoded);

    std::uint32_t serial = 0;
    std::size_t records = 0;
    std::size_t unsigned_records = 0;  // without those that a signer adds
    bool has_keys = false;
    bool has_zonemd = false;
    std::size_t valid_signatures = 0;         // by the cryptography alone
    std::optional<WallTime> earliest_expiry;  // of an RRset, which lasts as long as its longest signature
    std::vector<Dnskey> key_signing_keys;     // those whose signature over the DNSKEY RRset verifies
    ZoneFaults faults;

    // These come from whoever reads the zone.
    std::string read_error;       // if it is not empty, nothing else is known
    std::vector<Target> targets;  // those to look up in this run
    Servers differing_servers;    // see ZoneFault::copy_differs
};

}  // namespace zonewarden
