// Secondaries should not hammer a primary that is down (RFC 1912, section 2.2).
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::zone04 {
namespace {

constexpr Threshold least_retry{"SOA_RETRY_MINIMUM_VALUE", 3600};

constexpr Tag too_low{
    .name = "RETRY_MINIMUM_VALUE_LOWER",
    .level = Level::notice,
    .message = "SOA retry is {retry} s, below the advised {required_retry} s.",
    .why = "Each secondary asks a failing primary again this often, which adds load while it recovers.",
    .remedy = "Raise the retry field of the SOA record, and keep it below refresh.",
    .reference = "RFC 1912, section 2.2",
    .nature = Nature::advice,
};
constexpr Tag fine{
    .name = "RETRY_MINIMUM_VALUE_OK",
    .level = Level::info,
    .message = "SOA retry is {retry} s, no less than the advised {required_retry} s.",
};

Task<> run(Check& check) {
    const auto soa = co_await apex::require_soa(check);
    if (!soa) co_return;
    const std::int64_t required = check.threshold(least_retry);
    check.report(soa->retry < required ? too_low : fine, Query(check.zone(), RrType::soa),
                 {{"retry", soa->retry}, {"required_retry", required}});
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone04",
    .title = "SOA retry is long enough",
    .run = run,
    .tags = {&too_low, &fine, &apex::no_soa_response},
    .thresholds = {&least_retry},
};

}  // namespace zonewarden::zone04
