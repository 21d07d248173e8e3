// All servers should serve the same SOA serial.
#include "engine/check/explanation.hpp"
#include "engine/testcases/consistency/versions.hpp"

namespace zonewarden::consistency01 {
namespace {

constexpr Threshold accepted_difference{"ACCEPTED_SERIAL_DIFFERENCE", 0};

constexpr Tag one_serial{
    .name = "ONE_SOA_SERIAL",
    .level = Level::info,
    .message = "Every server that answered has the SOA serial {serial}.",
};
constexpr Tag serial_seen{
    .name = "SOA_SERIAL",
    .level = Level::info,
    .message = "The SOA serial is {serial} on {servers}.",
};
constexpr Explanation on_different_serials{
    "Servers with different serials may give different answers. That is normal for a moment after a change, and "
    "a sign of failing zone transfers if it lasts.",
    "If it lasts, look in the lagging server's log for failed transfers, and check that NOTIFY reaches it.",
    "RFC 1034, section 4.3.5; RFC 1982", Nature::transient};
constexpr Tag several_serials = explained("MULTIPLE_SOA_SERIALS", Level::warning, on_different_serials,
                                          "The SOA query gives {count} different serials ({serials}) on {servers}.");
constexpr Tag close_serials =
    explained("MULTIPLE_SOA_SERIALS_OK", Level::notice, on_different_serials,
              "The SOA query gives {count} serials ({serials}) on {servers}, within the accepted difference.");
constexpr Tag variation =
    explained("SOA_SERIAL_VARIATION", Level::notice, on_different_serials,
              "The SOA serials run from {serial_min} on {servers} to {serial_max}, which is more than the accepted "
              "difference of {max_variation}.");

struct Span {
    std::uint32_t oldest;
    std::uint32_t newest;
};

// Serials wrap around (RFC 1982), so they can only be ordered if they span less than 2^31.
std::optional<Span> span_of(const consistency::Versions<std::uint32_t>& versions) {
    std::uint32_t previous = versions.rbegin()->first;
    for (const auto& [serial, servers] : versions) {
        if (serial_before(serial, previous)) return Span{serial, previous};
        previous = serial;
    }
    return std::nullopt;
}

Arguments count_and_serials(const consistency::Versions<std::uint32_t>& versions) {
    Value::Numbers serials;
    for (const auto& [serial, servers] : versions) serials.push_back(serial);
    return {{"count", serials.size()}, {"serials", serials}};
}

void report_difference(Check& check, const consistency::Versions<std::uint32_t>& versions) {
    const Query query = consistency::soa_query(check);
    const std::int64_t accepted = check.threshold(accepted_difference);
    const auto span = span_of(versions);
    const bool close = span && span->newest - span->oldest <= accepted;

    check.report_servers(close ? close_serials : several_serials, query, consistency::all_servers(versions),
                         count_and_serials(versions));
    if (close) return;

    const auto [first, last] = span.value_or(Span{versions.begin()->first, versions.rbegin()->first});
    check.report_servers(variation, query, versions.at(first),
                         {{"serial_min", first}, {"serial_max", last}, {"max_variation", accepted}});
}

// Independent providers each count their own serials.
void compare_within_providers(Check& check, const consistency::ServedSoas& soas) {
    for (const auto& provider : consistency::by_provider(soas, check.zone())) {
        const auto versions = consistency::soa_versions(provider, &Soa::serial);
        if (versions.size() == 1) continue;
        report_difference(check, versions);
        return;
    }
    const auto versions = consistency::soa_versions(soas, &Soa::serial);
    Arguments arguments = count_and_serials(versions);
    arguments.push_back(lowered_to(Level::info));
    check.report_servers(several_serials, consistency::soa_query(check), consistency::all_servers(versions),
                         std::move(arguments));
}

Task<> run(Check& check) {
    const auto soas = co_await consistency::ask_soas(check);
    const auto versions = consistency::soa_versions(soas, &Soa::serial);
    if (versions.size() == 1) check.report(one_serial, {{"serial", versions.begin()->first}});
    if (versions.size() > 1) compare_within_providers(check, soas);
    for (const auto& [serial, servers] : versions) {
        check.report_servers(serial_seen, consistency::soa_query(check), servers, {{"serial", serial}});
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Consistency01",
    .title = "Servers agree on the SOA serial",
    .run = run,
    .tags = {&consistency::no_response, &consistency::no_soa, &one_serial, &serial_seen, &several_serials,
             &close_serials, &variation},
    .thresholds = {&accepted_difference},
};

}  // namespace zonewarden::consistency01
