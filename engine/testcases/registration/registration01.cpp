// The domain's registration is not about to expire.
#include "engine/testcases/registration/answer.hpp"

namespace zonewarden::registration01 {
namespace {

constexpr Threshold warning_days{"EXPIRY_WARNING_DAYS", 30};
constexpr Threshold error_days{"EXPIRY_ERROR_DAYS", 7};
// A registry renews by a whole year, and a registrar's date may differ from the registry's by some days.
constexpr auto min_unpaid_renewal = std::chrono::days(180);

constexpr Tag expires_soon{
    .name = "R01_EXPIRES_SOON",
    .level = Level::error,
    .message = "The registration of {domain} expires at {expires}, according to the {source}.",
    .why =
        "Once it expires, the registrar may park or suspend the domain, and later anyone can register it. This is a "
        "WARNING from EXPIRY_WARNING_DAYS before the date, and an ERROR from EXPIRY_ERROR_DAYS.",
    .remedy = "Renew the domain, or check that automatic renewal is on and that the means of payment is valid.",
    .reference = "RFC 9083, section 10.2.3",
};
constexpr Tag expired{
    .name = "R01_EXPIRED",
    .level = Level::critical,
    .message = "The registration of {domain} expired at {expires}, according to the {source}.",
    .why = "The registrar can take the domain out of the DNS at any time, even if it still resolves.",
    .remedy = "Renew the domain at once. If the date comes from the configuration, update `expires` after that.",
    .reference = "RFC 9083, section 10.2.3",
};
constexpr Tag auto_renew_period{
    .name = "R01_AUTO_RENEW_PERIOD",
    .level = Level::warning,
    .message =
        "The registry has renewed {domain} by itself until {expires}, and the registrar does not confirm the renewal.",
    .why = "The registration has passed its expiry date. If nobody pays, the registrar will delete the domain.",
    .remedy = "Check at the registrar that the renewal is paid. The status ends with the registry's grace period.",
    .reference = "RFC 3915, section 3.1",
};
constexpr Tag expiry_ok{
    .name = "R01_EXPIRY_OK",
    .level = Level::info,
    .message = "The registration of {domain} runs until {expires}, according to the {source}.",
};
constexpr Tag no_expiry{
    .name = "R01_NO_EXPIRY_DATE",
    .level = Level::info,
    .message = "The expiry date of {domain} is not known, since {reason}. Set `rdap.servers` or the zone's `expires`.",
};

std::string_view why_no_date(rdap::State state) {
    if (state == rdap::State::no_service) return "no RDAP server is known for it";
    return state == rdap::State::not_found ? "its registry does not find it" : "its registry does not publish it";
}

bool is_unconfirmed_renewal(const rdap::Registration& answer, WallTime now) {
    if (!answer.has(rdap::status::auto_renew_period) || !answer.registry_expiry) return false;
    return !answer.registrar_expiry || *answer.registrar_expiry - now < min_unpaid_renewal;
}

void report_expiry(Check& check, const rdap::Registration& answer, const rdap::Expiry& expiry) {
    const auto left = expiry.time - check.now();
    const auto is_within = [&](const Threshold& days) { return left <= std::chrono::days(check.threshold(days)); };
    const Tag* tag = &expiry_ok;
    if (is_unconfirmed_renewal(answer, check.now())) tag = &auto_renew_period;
    if (is_within(warning_days) || is_within(error_days)) tag = &expires_soon;
    if (expiry.time <= check.now()) tag = &expired;
    if (!check.wants(*tag)) return;

    Arguments arguments{{"domain", registration::domain_of(check)},
                        {"expires", tag == &auto_renew_period ? *answer.registry_expiry : expiry.time},
                        {"source", tag == &auto_renew_period ? "registry" : expiry.source}};
    if (tag == &expires_soon && !is_within(error_days)) arguments.push_back(lowered_to(Level::warning));
    check.report(*tag, std::move(arguments));
}

Task<> run(Check& check) {
    const rdap::Registration* given = check.options().registration.get();
    if (const auto expiry = given != nullptr ? given->expiry() : std::nullopt) {
        report_expiry(check, *given, *expiry);
    } else if (const rdap::Registration* answer = registration::answer_for(check)) {
        check.report(no_expiry, {{"domain", registration::domain_of(check)}, {"reason", why_no_date(answer->state)}});
    }
    co_return;
}

}  // namespace

extern const TestCase testcase{
    .id = "Registration01",
    .title = "The registration is not about to expire",
    .run = run,
    .tags = {&expired, &expires_soon, &auto_renew_period, &expiry_ok, &no_expiry},
    .thresholds = {&warning_days, &error_days},
    .needs_working_server = false,
    .needs_delegation = false,
};

}  // namespace zonewarden::registration01
