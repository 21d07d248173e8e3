// A truncated reply to an EDNS query must still have an OPT record (RFC 6891, section 7).
#include "engine/testcases/nameserver/common.hpp"

namespace zonewarden::nameserver13 {
namespace {

constexpr Tag missing_opt{
    .name = "MISSING_OPT_IN_TRUNCATED",
    .level = Level::warning,
    .message = "{ns} ({address}) leaves the OPT record out of its truncated reply to the DNSKEY query.",
    .identity = "ns address",
    .why = "A resolver may conclude that the server lacks EDNS, and stop asking it for signatures.",
    .remedy = "Upgrade the name server software, or the proxy that truncates its replies.",
    .reference = "RFC 6891, section 7",
};

Task<> run(Check& check) {
    const auto query =
        Query(check.zone(), RrType::dnskey).with_edns({.payload = 512, .dnssec_ok = true}).keeping_truncated();
    const auto lacks_opt = [](const Reply& reply) { return reply.tc && !reply.edns; };
    return nameserver::probe_edns(check, query, missing_opt, lacks_opt);
}

}  // namespace

extern const TestCase testcase{
    .id = "Nameserver13",
    .title = "Truncated replies keep their OPT record",
    .run = run,
    .tags = {&missing_opt, &nameserver::no_edns_support, &nameserver::ns_error, &nameserver::no_response},
};

}  // namespace zonewarden::nameserver13
