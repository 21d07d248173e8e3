#pragma once

#include <cstdint>
#include <vector>

#include "engine/base/time.hpp"
#include "engine/dns/address.hpp"
#include "engine/dns/query.hpp"

namespace zonewarden {

struct Report;
struct RunContext;
class DigestCache;

// What an address makes of the zone's SOA query with the DO flag. The values are stored in the database.
enum class SoaState : std::uint8_t {
    unknown,
    silent,
    lame,
    bogus,  // no signature is current and made by a known key
    not_signed,
    valid,
};

constexpr bool works(SoaState state) { return state >= SoaState::not_signed; }

// What the last run saw of a zone. Pulses compare their replies with it.
struct PulseBaseline {
    struct Target {
        IpAddress address;
        SoaState state = SoaState::unknown;
    };
    // A query whose reply shows why the zone is down, and so changes when that is fixed.
    struct FailingQuery {
        IpAddress address;
        Query query;
        bool with_signatures = false;  // see reply_digest()
        std::uint64_t digest = 0;
    };

    bool empty() const { return targets.empty() && failing.empty(); }
    bool zone_is_down() const { return !failing.empty(); }

    std::vector<Target> targets;  // the addresses of one server are next to each other
    std::vector<Dnskey> keys;     // those that sign the SOA record
    std::vector<FailingQuery> failing;
    WallTime signature_expiry = WallTime::max();  // the next one
};

// Brings `baseline` up to date from a run that has ended. It keeps what it knew of addresses that were not asked.
void update_baseline(PulseBaseline& baseline, RunContext& run, const Report& report);

// `reply` is null after a time-out.
SoaState soa_state_of(const Message* reply, const Name& zone, const std::vector<Dnskey>& keys, WallTime now,
                      DigestCache& cache);

// A hash of what a reply says, without what changes by itself: TTLs, serials and the order of records. The octets of
// signatures and denials count only `with_signatures`, as on-line signers make new ones for each reply.
std::uint64_t reply_digest(const Message* reply, bool with_signatures, WallTime now);

}  // namespace zonewarden
