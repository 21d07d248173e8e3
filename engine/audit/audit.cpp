#include "engine/audit/audit.hpp"

#include "engine/audit/fingerprint.hpp"
#include "engine/audit/parts.hpp"

namespace zonewarden {

ContentSummary ZoneAudit::summary_at(WallTime now) const {
    ContentSummary summary = timeless;
    summary.earliest_expiry = expirations.worst();
    const auto add = [&](ZoneFault fault, const Timeline& timeline) {
        if (Tally tally = timeline.at(now); tally.count > 0) summary.faults[fault] = std::move(tally);
    };
    add(ZoneFault::signature_not_yet_valid, inceptions);
    add(ZoneFault::signature_expired, expirations);
    if (!summary.faults.contains(ZoneFault::signature_expired)) add(ZoneFault::signature_expiring, renewals_overdue);
    return summary;
}

ZoneAudit audit_zone(const CompactZone& zone, WallTime now, const std::stop_token& stop) {
    ZoneAudit result;
    ContentSummary& summary = result.timeless;
    summary.serial = zone.serial().value_or(0);
    summary.records = zone.records().size();
    for (const CompactRecord& record : zone.records())
        summary.unsigned_records += is_made_by_signer(record.type) ? 0 : 1;
    summary.has_keys = !zone.apex_rrset(RrType::dnskey).empty();
    summary.has_zonemd = !zone.apex_rrset(RrType::zonemd).empty();

    audit::check_structure(zone, summary.faults);
    audit::check_zonemd(zone, summary.faults);
    if (summary.has_keys) audit::check_denial_chain(zone, stop, summary.faults);
    audit::check_signatures(zone, now, stop, result);
    return result;
}

}  // namespace zonewarden
