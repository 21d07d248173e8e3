#pragma once

#include <map>

#include "engine/check/run_context.hpp"

namespace zonewarden {

// All of the zone's signatures that a run fetched, whichever test case asked for them.
struct SignatureAudit {
    // By server, when the first RRset loses its last valid signature. One that has none counts with its latest.
    std::map<IpAddress, WallTime> earliest_expiry;
    // The RRsets without a valid signature, as "NAME/TYPE", and the servers that gave them.
    std::vector<std::string> rejected;
    Addresses rejected_on;
};

SignatureAudit audit_signatures(RunContext& run);

}  // namespace zonewarden
