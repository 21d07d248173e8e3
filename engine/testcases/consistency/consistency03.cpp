// All servers should serve the same SOA timers.
#include "engine/testcases/consistency/versions.hpp"

namespace zonewarden::consistency03 {
namespace {

constexpr Tag one_set{
    .name = "ONE_SOA_TIME_PARAMETER_SET",
    .level = Level::info,
    .message =
        "Every server that answered has the SOA timers refresh {refresh}, retry {retry}, expire {expire} and "
        "minimum {minimum}.",
};
constexpr Tag several_sets{
    .name = "MULTIPLE_SOA_TIME_PARAMETER_SET",
    .level = Level::notice,
    .message = "The SOA query gives {count} different sets of timers on {servers}.",
    .why =
        "The servers hold different versions of the zone, so they refresh and expire it on different schedules, or "
        "have denials cached for different times.",
    .remedy = consistency::transfer_remedy,
    .reference = "RFC 1035, section 3.3.13",
};
constexpr Tag set_seen{
    .name = "SOA_TIME_PARAMETER_SET",
    .level = Level::info,
    .message =
        "The SOA timers are refresh {refresh}, retry {retry}, expire {expire} and minimum {minimum} on {servers}.",
    .identity = "refresh retry expire minimum",
};

using Timers = std::array<std::uint32_t, 4>;

Timers timers_of(const Soa& soa) { return {soa.refresh, soa.retry, soa.expire, soa.minimum}; }

Arguments arguments_of(const Timers& timers) {
    const auto [refresh, retry, expire, minimum] = timers;
    return {{"refresh", refresh}, {"retry", retry}, {"expire", expire}, {"minimum", minimum}};
}

Task<> run(Check& check) {
    const auto soas = co_await consistency::ask_soas(check);
    const auto versions = consistency::soa_versions(soas, timers_of);
    consistency::report_versions(check, consistency::soa_query(check), versions, arguments_of, one_set, several_sets,
                                 set_seen, consistency::only_providers_differ(soas, check.zone(), timers_of));
}

}  // namespace

extern const TestCase testcase{
    .id = "Consistency03",
    .title = "Servers agree on the SOA timers",
    .run = run,
    .tags = {&consistency::no_response, &consistency::no_soa, &one_set, &several_sets, &set_seen},
};

}  // namespace zonewarden::consistency03
