// All servers should serve the same NS set. Order, letter case and TTL make no difference.
#include "engine/testcases/consistency/versions.hpp"

namespace zonewarden::consistency04 {
namespace {

constexpr Tag no_ns_set{
    .name = "NO_RESPONSE_NS_QUERY",
    .level = Level::debug,
    .message = "{ns} at {address} answered the NS query without an authoritative NS set.",
    .identity = "ns address",
};
constexpr Tag one_set{
    .name = "ONE_NS_SET",
    .level = Level::info,
    .message = "Every server that answered has the NS set {ns_names}.",
};
constexpr Tag several_sets{
    .name = "MULTIPLE_NS_SET",
    .level = Level::notice,
    .message = "The NS query gives {count} different NS sets on {servers}.",
    .why = "Which servers a resolver goes on to use depends on the one that it happened to ask first.",
    .remedy = consistency::transfer_remedy,
    .reference = "RFC 1034, section 4.2.2",
};
constexpr Tag set_seen{
    .name = "NS_SET",
    .level = Level::info,
    .message = "The NS set is {ns_names} on {servers}.",
    .identity = "ns_names",
};

Task<> run(Check& check) {
    const Query query(check.zone(), RrType::ns);
    consistency::Versions<Names> versions;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr) {
            consistency::report_no_response(check, query, server);
        } else if (Names names = ns_names_in(reply->answer, check.zone()); names.empty() || !reply->aa) {
            check.report(no_ns_set, query, server);
        } else {
            versions[std::move(names)].push_back(server);
        }
    }

    if (versions.empty()) check.skip();
    const auto arguments_of = [](const Names& names) { return Arguments{{"ns_names", names}}; };
    consistency::report_versions(check, query, versions, arguments_of, one_set, several_sets, set_seen);
}

}  // namespace

extern const TestCase testcase{
    .id = "Consistency04",
    .title = "Servers agree on the NS set",
    .run = run,
    .tags = {&consistency::no_response, &no_ns_set, &one_set, &several_sets, &set_seen},
};

}  // namespace zonewarden::consistency04
