// The SOA minimum says how long resolvers remember that a name does not exist (RFC 2308, section 5).
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::zone06 {
namespace {

constexpr Threshold highest_minimum{"SOA_DEFAULT_TTL_MAXIMUM_VALUE", 86400};
constexpr Threshold lowest_minimum{"SOA_DEFAULT_TTL_MINIMUM_VALUE", 300};
constexpr std::string_view reference = "RFC 2308, section 5";

constexpr Tag too_high{
    .name = "SOA_DEFAULT_TTL_MAXIMUM_VALUE_HIGHER",
    .level = Level::notice,
    .message = "SOA minimum is {minimum} s, above the advised {highest_minimum} s.",
    .why = "A new name can stay invisible this long to a resolver that asked for it too early.",
    .remedy = "Lower the last field of the SOA record; one to three hours works well.",
    .reference = reference,
    .nature = Nature::advice,
};
constexpr Tag too_low{
    .name = "SOA_DEFAULT_TTL_MAXIMUM_VALUE_LOWER",
    .level = Level::notice,
    .message = "SOA minimum is {minimum} s, below the advised {lowest_minimum} s.",
    .why = "Resolvers soon forget that a name does not exist, and ask the zone's servers again.",
    .remedy = "Raise the last field of the SOA record; one to three hours works well.",
    .reference = reference,
    .nature = Nature::advice,
};
constexpr Tag fine{
    .name = "SOA_DEFAULT_TTL_MAXIMUM_VALUE_OK",
    .level = Level::info,
    .message = "SOA minimum is {minimum} s, within the advised {lowest_minimum} to {highest_minimum} s.",
};

Task<> run(Check& check) {
    const auto soa = co_await apex::require_soa(check);
    if (!soa) co_return;
    const Query query(check.zone(), RrType::soa);
    const std::int64_t highest = check.threshold(highest_minimum);
    const std::int64_t lowest = check.threshold(lowest_minimum);

    if (soa->minimum > highest) {
        check.report(too_high, query, {{"minimum", soa->minimum}, {"highest_minimum", highest}});
    } else if (soa->minimum < lowest) {
        check.report(too_low, query, {{"minimum", soa->minimum}, {"lowest_minimum", lowest}});
    } else {
        check.report(fine, query,
                     {{"minimum", soa->minimum}, {"highest_minimum", highest}, {"lowest_minimum", lowest}});
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone06",
    .title = "SOA minimum is within bounds",
    .run = run,
    .tags = {&too_high, &too_low, &fine, &apex::no_soa_response},
    .thresholds = {&highest_minimum, &lowest_minimum},
};

}  // namespace zonewarden::zone06
