// Secondaries should outlast a long outage of the primary (RFC 1912, section 2.2).
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::zone05 {
namespace {

constexpr Threshold least_expire{"SOA_EXPIRE_MINIMUM_VALUE", 604800};
constexpr std::string_view reference = "RFC 1912, section 2.2";

constexpr Tag too_low{
    .name = "EXPIRE_MINIMUM_VALUE_LOWER",
    .level = Level::warning,
    .message = "SOA expire is {expire} s, below the advised {required_expire} s.",
    .why = "A secondary that cannot reach the primary for this long stops serving the zone.",
    .remedy = "Raise the expire field of the SOA record; two to four weeks is usual.",
    .reference = reference,
    .nature = Nature::advice,
};
constexpr Tag below_refresh{
    .name = "EXPIRE_LOWER_THAN_REFRESH",
    .level = Level::warning,
    .message = "SOA expire ({expire} s) is shorter than refresh ({refresh} s).",
    .why = "Secondaries drop the zone before they next poll the primary, even when nothing is down.",
    .remedy = "Make the expire field of the SOA record many times larger than refresh.",
    .reference = reference,
};
constexpr Tag fine{
    .name = "EXPIRE_MINIMUM_VALUE_OK",
    .level = Level::info,
    .message = "SOA expire is {expire} s, no less than the advised {required_expire} s or than refresh ({refresh} s).",
};

Task<> run(Check& check) {
    const auto soa = co_await apex::require_soa(check);
    if (!soa) co_return;
    const Query query(check.zone(), RrType::soa);
    const std::int64_t required = check.threshold(least_expire);

    if (soa->expire < required) check.report(too_low, query, {{"expire", soa->expire}, {"required_expire", required}});
    if (soa->expire < soa->refresh) {
        check.report(below_refresh, query, {{"expire", soa->expire}, {"refresh", soa->refresh}});
    } else if (soa->expire >= required) {
        check.report(fine, query, {{"expire", soa->expire}, {"refresh", soa->refresh}, {"required_expire", required}});
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone05",
    .title = "SOA expire is long enough",
    .run = run,
    .tags = {&too_low, &below_refresh, &fine, &apex::no_soa_response},
    .thresholds = {&least_expire},
};

}  // namespace zonewarden::zone05
