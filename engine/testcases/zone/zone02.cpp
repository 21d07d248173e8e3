// Secondaries should not poll the primary more often than they need to (RFC 1912, section 2.2).
#include "engine/testcases/zone/zone02.hpp"
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::zone02 {
namespace {

constexpr Threshold least_refresh{"SOA_REFRESH_MINIMUM_VALUE", 14400};

constexpr Tag too_low{
    .name = "REFRESH_MINIMUM_VALUE_LOWER",
    .level = Level::notice,
    .message = "SOA refresh is {refresh} s, below the advised {required_refresh} s.",
    .why =
        "Each secondary polls the primary this often. NOTIFY already spreads changes at once, so a short refresh "
        "only adds load.",
    .remedy = "Raise the refresh field of the SOA record.",
    .reference = "RFC 1912, section 2.2",
    .nature = Nature::advice,
};
constexpr Tag fine{
    .name = "REFRESH_MINIMUM_VALUE_OK",
    .level = Level::info,
    .message = "SOA refresh is {refresh} s, no less than the advised {required_refresh} s.",
};

Task<> run(Check& check) {
    const auto soa = co_await apex::require_soa(check);
    if (!soa) co_return;
    const std::int64_t required = check.threshold(least_refresh);
    check.report(soa->refresh < required ? too_low : fine, Query(check.zone(), RrType::soa),
                 {{"refresh", soa->refresh}, {"required_refresh", required}});
}

}  // namespace

const TestCase testcase{
    .id = "Zone02",
    .title = "SOA refresh is long enough",
    .run = run,
    .tags = {&too_low, &fine, &apex::no_soa_response},
    .thresholds = {&least_refresh},
};

}  // namespace zonewarden::zone02
