#pragma once

#include "daemon/config/config.hpp"
#include "engine/base/once.hpp"
#include "engine/rdap/client.hpp"
#include "engine/rdap/curl_http.hpp"

namespace zonewarden {

// The RDAP look-ups of one `zonewarden check`. Zones under one domain share a look-up.
class RegistrationLookups {
public:
    RegistrationLookups(UvClock& clock, const rdap::Sources& sources);

    // Sets `options.registration` if a Registration test case is enabled. Returns why the look-up failed, if it did.
    Task<std::string> prepare(const ZoneConfig& zone, RunOptions& options);

private:
    Task<std::string> load_bootstrap();
    Task<rdap::LookupResult> look_up(Name domain);

    rdap::CurlHttp http_;
    rdap::Client client_;
    Once<std::string> bootstrap_failure_;
    std::map<Name, Once<rdap::LookupResult>> results_;
};

}  // namespace zonewarden
