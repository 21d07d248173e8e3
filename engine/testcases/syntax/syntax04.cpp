// Each name server's name must be a valid host name.
#include "engine/testcases/syntax/inputs.hpp"
#include "engine/testcases/syntax/names.hpp"

namespace zonewarden::syntax04 {
namespace {

constexpr syntax::HostTags host_tags{
    .characters =
        explained("NAMESERVER_NON_ALLOWED_CHARS", Level::error, syntax::on_host_characters,
                  "The name server {domain} has characters other than letters, digits and hyphens.", "domain"),
    .reserved_hyphens =
        explained("NAMESERVER_DISCOURAGED_DOUBLE_DASH", Level::warning, syntax::on_reserved_hyphens,
                  "The label {label} of the name server {domain} has hyphens in positions 3 and 4, but not after xn.",
                  "domain label"),
    .numeric_tld = explained("NAMESERVER_NUMERIC_TLD", Level::error, syntax::on_numeric_tld,
                             "The name server {domain} ends in the number {tld}.", "domain"),
    .fine{
        .name = "NAMESERVER_SYNTAX_OK",
        .level = Level::info,
        .message = "The name server {domain} is a valid host name.",
        .identity = "domain",
    },
};

Task<> run(Check& check) {
    if (!co_await syntax::zone_name_passed(check)) co_return;
    const Names& names = (co_await check.all_ns()).names;
    if (names.empty()) check.skip();
    const Query query(check.zone(), RrType::ns);
    for (const Name& name : names) syntax::judge_host_name(check, host_tags, query, name);
}

}  // namespace

extern const TestCase testcase{
    .id = "Syntax04",
    .title = "Name servers have valid host names",
    .run = run,
    .tags = host_tags.all(),
};

}  // namespace zonewarden::syntax04
