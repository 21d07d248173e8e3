// A server that answers A queries must handle AAAA queries as well (RFC 4074).
#include "engine/testcases/nameserver/common.hpp"

namespace zonewarden::nameserver05 {
namespace {

constexpr std::string_view remedy = "Upgrade the name server software, or the load balancer that answers for it.";

constexpr Tag a_unexpected_rcode{
    .name = "A_UNEXPECTED_RCODE",
    .level = Level::warning,
    .message = "{ns} ({address}) answered the A query for the zone's apex with {rcode}.",
    .identity = "ns address",
    .why = "The apex always exists, so the reply must be NOERROR whether or not it has an address.",
    .remedy = "Check that the server has loaded the zone and that the zone has not expired there.",
    .reference = "RFC 1034, section 4.3.2",
};
constexpr Tag dropped{
    .name = "AAAA_QUERY_DROPPED",
    .level = Level::error,
    .message = "{ns} ({address}) replies to the A query for the zone's apex, but not to the AAAA query.",
    .identity = "ns address",
    .why = "Most clients ask for both kinds of address, and wait for the time-out before they connect.",
    .remedy = "Let AAAA queries through the firewall or load balancer in front of the server.",
    .reference = "RFC 4074, section 4.1",
};
constexpr Tag unexpected_rcode{
    .name = "AAAA_UNEXPECTED_RCODE",
    .level = Level::error,
    .message = "{ns} ({address}) answered the AAAA query for the zone's apex with {rcode}, the A query with NOERROR.",
    .identity = "ns address",
    .why = "Resolvers retry after an error, and after NXDOMAIN they deny the name's IPv4 address too.",
    .remedy = remedy,
    .reference = "RFC 4074, sections 4.2 and 4.3",
};
constexpr Tag bad_rdata{
    .name = "AAAA_BAD_RDATA",
    .level = Level::error,
    .message = "{ns} ({address}) answered the AAAA query for the zone's apex with {length} bytes of data, not 16.",
    .identity = "ns address",
    .why = "Resolvers reject the whole reply as malformed.",
    .remedy = remedy,
    .reference = "RFC 4074, section 4.4",
};
constexpr Tag well_processed{
    .name = "AAAA_WELL_PROCESSED",
    .level = Level::info,
    .message = "The AAAA query for the zone's apex got a well-formed reply from {servers}.",
};

const Record* malformed_address(const Reply& reply) {
    constexpr std::size_t address_size = 16;
    for (const Record& record : reply.answer) {
        if (record.type == RrType::aaaa && record.data.size() != address_size) return &record;
    }
    return nullptr;
}

Task<> run(Check& check) {
    const Query a(check.zone(), RrType::a);
    const Query aaaa(check.zone(), RrType::aaaa);

    Servers answer_a;
    for (const auto& [server, reply] : co_await check.ask_all(a)) {
        if (reply == nullptr) {
            nameserver::report_no_response(check, a, server);
        } else if (reply->rcode != Rcode::noerror) {
            check.report(a_unexpected_rcode, a, server, {{"rcode", reply->rcode}});
        } else {
            answer_a.push_back(server);
        }
    }

    Servers correct;
    for (const auto& [server, reply] : co_await check.ask_each(answer_a, aaaa)) {
        if (reply == nullptr) {
            check.report(dropped, aaaa, server);
        } else if (reply->rcode != Rcode::noerror) {
            check.report(unexpected_rcode, aaaa, server, {{"rcode", reply->rcode}});
        } else if (const Record* record = malformed_address(*reply); record != nullptr) {
            check.report(bad_rdata, aaaa, server, {{"length", record->data.size()}});
        } else {
            correct.push_back(server);
        }
    }
    if (correct.size() == answer_a.size()) check.report_servers(well_processed, aaaa, correct);
}

}  // namespace

extern const TestCase testcase{
    .id = "Nameserver05",
    .title = "Servers handle AAAA queries",
    .run = run,
    .tags = {&a_unexpected_rcode, &dropped, &unexpected_rcode, &bad_rdata, &well_processed, &nameserver::no_response},
};

}  // namespace zonewarden::nameserver05
