// Every server must answer for the zone over UDP (RFC 1123, section 6.1.3.2).
#include "engine/testcases/basic/cname_faults.hpp"
#include "engine/testcases/connectivity/apex_probe.hpp"

namespace zonewarden::connectivity01 {
namespace {

constexpr apex_probe::Tags faults{
    .no_response = apex_probe::on_server(
        "CN01_NO_RESPONSE_UDP", "{ns}/{address} replies to neither the SOA nor the NS query over UDP.",
        "Resolvers that pick this server wait for a time-out, and the zone has one server fewer to fall back on.",
        "Check that the server runs, listens on this address, and that UDP port 53 is open to it."),
    .soa =
        {
            .no_response = apex_probe::dropped_query("CN01_NO_RESPONSE_SOA_QUERY_UDP",
                                                     "{ns}/{address} does not reply to the SOA query over UDP."),
            .unexpected_rcode = apex_probe::unexpected_rcode(
                "CN01_UNEXPECTED_RCODE_SOA_QUERY_UDP", "{ns}/{address} answers the SOA query over UDP with {rcode}."),
            .missing_record = apex_probe::bad_answer(
                "CN01_MISSING_SOA_RECORD_UDP", "{ns}/{address} answers the SOA query over UDP without an SOA record."),
            .wrong_record = apex_probe::bad_answer(
                "CN01_WRONG_SOA_RECORD_UDP",
                "{ns}/{address} answers the SOA query for {domain_expected} over UDP with a record of {domain_found}."),
            .not_authoritative = apex_probe::not_authoritative(
                "CN01_SOA_RECORD_NOT_AA_UDP", "{ns}/{address} answers the SOA query over UDP without authority."),
        },
    .ns =
        {
            .no_response = apex_probe::dropped_query("CN01_NO_RESPONSE_NS_QUERY_UDP",
                                                     "{ns}/{address} does not reply to the NS query over UDP."),
            .unexpected_rcode = apex_probe::unexpected_rcode(
                "CN01_UNEXPECTED_RCODE_NS_QUERY_UDP", "{ns}/{address} answers the NS query over UDP with {rcode}."),
            .missing_record = apex_probe::bad_answer(
                "CN01_MISSING_NS_RECORD_UDP", "{ns}/{address} answers the NS query over UDP without an NS record."),
            .wrong_record = apex_probe::bad_answer(
                "CN01_WRONG_NS_RECORD_UDP",
                "{ns}/{address} answers the NS query for {domain_expected} over UDP with a record of {domain_found}."),
            .not_authoritative = apex_probe::not_authoritative(
                "CN01_NS_RECORD_NOT_AA_UDP", "{ns}/{address} answers the NS query over UDP without authority."),
        },
};
constexpr Tag ok{
    .name = "CN01_OK_UDP",
    .level = Level::info,
    .message = "The SOA and NS queries over UDP got proper answers from {servers}.",
};
constexpr Tag ipv4_disabled{
    .name = "CN01_IPV4_DISABLED",
    .level = Level::notice,
    .message = "IPv4 is off, so {servers} went untested.",
    .why = "A fault on these addresses would go unnoticed.",
    .remedy = "Leave out --no-ipv4, or set net.ipv4 to true in the profile.",
    .reference = "RFC 3901, section 4",
    .nature = Nature::advice,
};
constexpr Tag ipv6_disabled{
    .name = "CN01_IPV6_DISABLED",
    .level = Level::notice,
    .message = "IPv6 is off, so {servers} went untested.",
    .why = "A fault on these addresses would go unnoticed.",
    .remedy = "Leave out --no-ipv6, or set net.ipv6 to true in the profile.",
    .reference = "RFC 3901, section 4",
    .nature = Nature::advice,
};

Task<> run(Check& check) {
    const Query soa(check.zone(), RrType::soa);
    const NameServers& found = co_await check.all_ns();
    cnames::report(check, found.cname_faults);

    for (const Family family : families) {
        if (check.settings().profile.enables(family)) continue;
        Servers untested = found.servers;
        std::erase_if(untested, [family](const Server& server) { return server.address.family() != family; });
        check.report_servers(family == Family::ipv4 ? ipv4_disabled : ipv6_disabled, soa, untested);
    }
    check.report_servers(ok, soa, co_await apex_probe::examine(check, found.servers, Protocol::udp, faults));
}

}  // namespace

extern const TestCase testcase{
    .id = "Connectivity01",
    .title = "Every server answers over UDP",
    .run = run,
    .tags = apex_probe::declared(faults, {&ok, &ipv4_disabled, &ipv6_disabled, &cnames::chain_too_long,
                                          &cnames::too_many_records, &cnames::target_unresolved}),
};

}  // namespace zonewarden::connectivity01
