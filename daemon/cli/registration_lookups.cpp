#include "daemon/cli/registration_lookups.hpp"

#include <fmt/core.h>

#include "daemon/cli/terminal.hpp"
#include "engine/base/text.hpp"

namespace zonewarden {

RegistrationLookups::RegistrationLookups(UvClock& clock, const rdap::Sources& sources)
    : http_(clock), client_(clock, http_) {
    client_.configure(sources);
}

Task<std::string> RegistrationLookups::load_bootstrap() {
    const rdap::Sources& sources = client_.sources();
    if (!sources.enabled()) co_return "under a private root, registrations are looked up only with rdap.bootstrap";
    try {
        if (!client_.has_bootstrap()) co_await client_.fetch_bootstrap();
    } catch (const std::runtime_error& error) {
        co_return fmt::format("cannot fetch the RDAP bootstrap file {}: {}", sources.bootstrap_url, error.what());
    }
    co_return "";
}

Task<rdap::LookupResult> RegistrationLookups::look_up(Name domain) {
    const std::string& failure = co_await bootstrap_failure_.get([this] { return load_bootstrap(); });
    if (!client_.sources().enabled() || (!failure.empty() && client_.server_for(domain) == nullptr)) {
        co_return rdap::LookupResult{.registration = {.state = rdap::State::unavailable}, .failure = failure};
    }
    rdap::LookupResult result = co_await client_.look_up(domain);
    if (!result.registrar_failure.empty()) {
        warn({fmt::format("cannot get the registrar's date for {}: {}", domain.text(),
                          terminal_safe(result.registrar_failure))});
    }
    co_return result;
}

Task<std::string> RegistrationLookups::prepare(const ZoneConfig& zone, RunOptions& options) {
    static const TestSet testcases = TestSet::named("registration");
    if ((options.enabled & testcases).empty()) co_return "";
    const std::optional<Name> domain = rdap::registrable_domain(zone.name);
    if (!domain) co_return "";
    const std::optional<WallTime> expires = zone.settings->expires;
    if (expires && !client_.sources().enabled()) {
        options.registration = rdap::with_configured_expiry(nullptr, expires);
        co_return "";
    }
    const rdap::LookupResult& result = co_await results_[*domain].get([&] { return look_up(*domain); });
    options.registration =
        rdap::with_configured_expiry(std::make_shared<const rdap::Registration>(result.registration), expires);
    co_return terminal_safe(result.failure);
}

}  // namespace zonewarden
