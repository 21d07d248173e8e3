// The SOA MNAME must be a valid host name.
#include "engine/testcases/syntax/inputs.hpp"
#include "engine/testcases/syntax/names.hpp"

namespace zonewarden::syntax07 {
namespace {

constexpr syntax::HostTags host_tags{
    .characters = explained("MNAME_NON_ALLOWED_CHARS", Level::warning, syntax::on_host_characters,
                            "The SOA MNAME {domain} has characters other than letters, digits and hyphens.", "domain"),
    .reserved_hyphens =
        explained("MNAME_DISCOURAGED_DOUBLE_DASH", Level::warning, syntax::on_reserved_hyphens,
                  "The label {label} of the SOA MNAME {domain} has hyphens in positions 3 and 4, but not after xn.",
                  "domain label"),
    .numeric_tld = explained("MNAME_NUMERIC_TLD", Level::warning, syntax::on_numeric_tld,
                             "The SOA MNAME {domain} ends in the number {tld}.", "domain"),
    .fine{
        .name = "MNAME_SYNTAX_OK",
        .level = Level::info,
        .message = "The SOA MNAME {domain} is a valid host name.",
        .identity = "domain",
    },
};

Task<> run(Check& check) {
    if (!co_await syntax::zone_name_passed(check)) co_return;
    const Query query(check.zone(), RrType::soa);
    for (const Name& mname : co_await syntax::soa_names(check, &Soa::mname)) {
        syntax::judge_host_name(check, host_tags, query, mname);
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Syntax07",
    .title = "The SOA MNAME is a valid host name",
    .run = run,
    .tags = host_tags.all({&syntax::no_soa_at_all}),
};

}  // namespace zonewarden::syntax07
