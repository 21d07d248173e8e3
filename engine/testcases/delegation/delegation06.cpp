// Every zone has an SOA record (RFC 2181, section 6.1).
#include "engine/check/check.hpp"

namespace zonewarden::delegation06 {
namespace {

constexpr Tag soa_missing{
    .name = "SOA_NOT_EXISTS",
    .level = Level::error,
    .message = "{ns} at {address} answered the SOA query with NOERROR, but without an SOA record.",
    .identity = "ns address",
    .why = "A server without the SOA record does not serve this name as a zone, so its other answers are suspect too.",
    .remedy =
        "Load the zone on that server as a zone of its own. If it is a load balancer, have it answer SOA queries.",
    .reference = "RFC 2181, section 6.1",
};
constexpr Tag soa_exists{
    .name = "SOA_EXISTS",
    .level = Level::info,
    .message = "Every server that answered the SOA query with NOERROR gave an SOA record.",
};

Task<> run(Check& check) {
    const Query query(check.zone(), RrType::soa);
    bool found = false;
    bool missing = false;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr || reply->rcode != Rcode::noerror) continue;
        if (reply->answer.has(RrType::soa)) {
            found = true;
        } else {
            missing = true;
            check.report(soa_missing, query, server);
        }
    }
    if (found && !missing) check.report(soa_exists);
}

}  // namespace

extern const TestCase testcase{
    .id = "Delegation06",
    .title = "The zone has an SOA record",
    .run = run,
    .tags = {&soa_missing, &soa_exists},
};

}  // namespace zonewarden::delegation06
