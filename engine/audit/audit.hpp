#pragma once

#include <stop_token>

#include "engine/audit/summary.hpp"
#include "engine/audit/timeline.hpp"

namespace zonewarden {

// All that is kept of a zone once every record has been examined.
struct ZoneAudit {
    ContentSummary summary_at(WallTime now) const;

    ContentSummary timeless;                      // without the faults that depend on the time
    Timeline inceptions{Timeline::Fault::until};  // only those that were in the future
    Timeline renewals_overdue{Timeline::Fault::from};
    Timeline expirations{Timeline::Fault::from};
};

// Examines signatures, denial chain, ZONEMD and structure, on all cores. It blocks, so keep it off the event loop.
// Once `stop` is requested, it ends soon, with a result that means nothing.
ZoneAudit audit_zone(const CompactZone& zone, WallTime now, const std::stop_token& stop = {});

}  // namespace zonewarden
