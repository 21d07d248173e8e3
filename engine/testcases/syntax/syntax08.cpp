// Each mail exchanger's name must be a valid host name.
#include "engine/testcases/syntax/inputs.hpp"
#include "engine/testcases/syntax/names.hpp"

namespace zonewarden::syntax08 {
namespace {

constexpr syntax::HostTags host_tags{
    .characters =
        explained("MX_NON_ALLOWED_CHARS", Level::warning, syntax::on_host_characters,
                  "The mail exchanger {domain} has characters other than letters, digits and hyphens.", "domain"),
    .reserved_hyphens = explained(
        "MX_DISCOURAGED_DOUBLE_DASH", Level::warning, syntax::on_reserved_hyphens,
        "The label {label} of the mail exchanger {domain} has hyphens in positions 3 and 4, but not after xn.",
        "domain label"),
    .numeric_tld = explained("MX_NUMERIC_TLD", Level::warning, syntax::on_numeric_tld,
                             "The mail exchanger {domain} ends in the number {tld}.", "domain"),
    .fine{
        .name = "MX_SYNTAX_OK",
        .level = Level::info,
        .message = "The mail exchanger {domain} is a valid host name.",
        .identity = "domain",
    },
};
constexpr Tag no_answer{
    .name = "NO_RESPONSE_MX_QUERY",
    .level = Level::debug,
    .message = "No server answered the MX query with NOERROR.",
};

Task<> run(Check& check) {
    if (!co_await syntax::zone_name_passed(check)) co_return;
    const Query query(check.zone(), RrType::mx);
    bool answered = false;
    Names exchangers;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr || reply->rcode != Rcode::noerror) continue;
        answered = true;
        for (const Mx& mx : reply->answer.get<Mx>(check.zone())) exchangers.push_back(mx.exchange);
    }
    if (!answered) {
        check.report(no_answer, query);
        check.skip();
    }
    sort_unique(exchangers);
    for (const Name& exchanger : exchangers) syntax::judge_host_name(check, host_tags, query, exchanger);
}

}  // namespace

extern const TestCase testcase{
    .id = "Syntax08",
    .title = "Mail exchangers have valid host names",
    .run = run,
    .tags = host_tags.all({&no_answer}),
};

}  // namespace zonewarden::syntax08
