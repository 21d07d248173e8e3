// The apex has SOA and NS records, so it cannot have a CNAME record (RFC 2181, section 10.1).
#include <array>

#include "engine/check/check.hpp"

namespace zonewarden::zone16 {
namespace {

constexpr Tag apex_cname{
    .name = "Z16_CNAME_AT_APEX",
    .level = Level::error,
    .message = "The apex has a CNAME record to {target} on {servers}.",
    .why =
        "A resolver that has cached the CNAME follows it for every type, and then misses the zone's MX, NS and other "
        "records.",
    .remedy =
        "Replace the CNAME with A and AAAA records, an HTTPS record, or the provider's ALIAS or flattening feature.",
    .reference = "RFC 1034, section 3.6.2; RFC 2181, section 10.1",
};
constexpr Tag no_apex_cname{
    .name = "Z16_NO_CNAME_AT_APEX",
    .level = Level::info,
    .message = "The apex has no CNAME record.",
};

Task<> run(Check& check) {
    const Name& zone = check.zone();
    Servers serving;
    for (const auto& [server, reply] : co_await check.ask_all(Query(zone, RrType::soa))) {
        if (reply != nullptr && reply->aa) serving.push_back(server);
    }
    if (serving.empty()) co_return check.skip();

    // Depending on its software, a server shows the record only when asked for it, or only in place of other types.
    const std::array queries{Query(zone, RrType::cname), Query(zone, RrType::a), Query(zone, RrType::soa)};
    const auto answers = co_await when_all(queries, [&](const Query& query) { return check.ask_each(serving, query); });
    Servers affected;
    std::optional<std::pair<Query, Name>> example;
    for (std::size_t index = 0; index < queries.size(); ++index) {
        for (const auto& [server, reply] : answers[index]) {
            if (reply == nullptr || !reply->aa) continue;
            for (const Cname& cname : reply->answer.get<Cname>(zone)) {
                affected.push_back(server);
                if (!example) example.emplace(queries.at(index), cname.target);
            }
        }
    }
    if (!example) co_return check.report(no_apex_cname);
    check.report_servers(apex_cname, example->first, affected, {{"target", example->second}});
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone16",
    .title = "The apex has no CNAME record",
    .run = run,
    .tags = {&apex_cname, &no_apex_cname},
    // A server that answers the SOA query with the CNAME does not count as working.
    .needs_working_server = false,
};

}  // namespace zonewarden::zone16
