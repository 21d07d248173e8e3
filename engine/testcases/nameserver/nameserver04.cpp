// A reply must come from the address that the query went to (RFC 2181, section 4.1).
#include "engine/check/check.hpp"

namespace zonewarden::nameserver04 {
namespace {

constexpr Tag different_source{
    .name = "DIFFERENT_SOURCE_IP",
    .level = Level::warning,
    .message = "The reply of {ns} ({address}) to the SOA query came from another address, {source}.",
    .identity = "ns address",
    .why = "Resolvers discard such a reply as forged, so to them this address is down.",
    .remedy = "Bind the server to each of its addresses instead of the wildcard, or fix the NAT in front of it.",
    .reference = "RFC 2181, section 4.1",
};
constexpr Tag same_source{
    .name = "SAME_SOURCE_IP",
    .level = Level::info,
    .message = "The reply to the SOA query came from the address that was asked, for {servers}.",
};

Task<> run(Check& check) {
    const Query query(check.zone(), RrType::soa);
    Servers correct;
    bool faulty = false;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr) continue;
        if (reply->stray_source.empty()) {
            correct.push_back(server);
        } else {
            check.report(different_source, query, server, {{"source", reply->stray_source}});
            faulty = true;
        }
    }
    if (!faulty) check.report_servers(same_source, query, correct);
}

}  // namespace

extern const TestCase testcase{
    .id = "Nameserver04",
    .title = "Servers reply from the address that was asked",
    .run = run,
    .tags = {&different_source, &same_source},
};

}  // namespace zonewarden::nameserver04
