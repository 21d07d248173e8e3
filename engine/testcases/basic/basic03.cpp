// A zone with no working server may still seem to work, because its servers answer for www.
#include "engine/testcases/basic/basic03.hpp"
#include "engine/check/check.hpp"
#include "engine/testcases/basic/family_tags.hpp"

#include "engine/testcases/basic/basic02.hpp"

namespace zonewarden::basic03 {
namespace {

constexpr Tag has_a_records{
    .name = "HAS_A_RECORDS",
    .level = Level::error,
    .message = "{ns}/{address} answers the A query for {domain}, although the zone itself is broken there.",
    .identity = "ns address",
    .why = "The web site may load for some visitors, which hides that the zone is not served as a zone.",
    .remedy = "Configure the zone properly on this server, with SOA and NS records at its top.",
    .reference = "RFC 1034, section 4.2.1",
};
constexpr Tag no_a_records{
    .name = "NO_A_RECORDS",
    .level = Level::debug,
    .message = "{ns}/{address} has no answer to the A query for {domain}.",
    .identity = "ns address",
};
constexpr Tag no_responses{
    .name = "A_QUERY_NO_RESPONSES",
    .level = Level::info,
    .message = "No delegated server replied to the A query for www.",
};
constexpr Tag not_needed{
    .name = "HAS_NAMESERVER_NO_WWW_A_TEST",
    .level = Level::info,
    .message = "{domain} has a working name server, so there is no need to try www.",
};

Task<> run(Check& check) {
    const TestResult* working = co_await check.result_of(basic02::testcase);
    if (working != nullptr && working->reported(basic02::auth_response)) {
        check.report(not_needed, {{"domain", check.zone()}});
        co_return;
    }
    const auto www = check.zone().child("www");
    if (!www) co_return check.not_applicable();

    const Query query(*www, RrType::a);
    const auto answers = co_await check.ask_each((co_await check.delegation()).servers, query);
    bool replied = false;
    for (const auto& [server, reply] : answers) {
        basic::report_asked(check, server, query.type);
        if (reply == nullptr) continue;
        replied = true;
        check.report(reply->answer.has(RrType::a, *www) ? has_a_records : no_a_records, query, server,
                     {{"domain", *www}});
    }
    if (!answers.empty() && !replied) check.report(no_responses, query);
}

}  // namespace

const TestCase testcase{
    .id = "Basic03",
    .title = "A broken zone that still answers for www",
    .run = run,
    .tags = {&has_a_records, &no_a_records, &no_responses, &not_needed, &basic::ipv4_enabled, &basic::ipv6_enabled},
    .symptom = Symptom::unreachable,
};

}  // namespace zonewarden::basic03
