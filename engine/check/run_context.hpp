#pragma once

#include <any>
#include <functional>
#include <map>
#include <typeindex>

#include "engine/check/settings.hpp"
#include "engine/report/report.hpp"
#include "engine/resolve/discovery.hpp"
#include "engine/validate/verifier.hpp"

namespace zonewarden {

// What the test cases of one run share.
struct RunContext {
    const Settings& settings;
    const RunOptions& options;
    const WallTime started;
    Session session;
    SharedLookups& shared_lookups;
    DigestCache& digest_cache;
    // Runs a test case unless it has been run. Null if it is not enabled.
    std::function<Task<const TestResult*>(const TestCase&)> result_of;

    Resolver resolver{session, shared_lookups};
    Discovery discovery{session, resolver};
    Verifier verifier{started, digest_cache, session.limit_log()};
    std::map<std::type_index, std::any> computed;  // see Check::once_per_run()
};

}  // namespace zonewarden
