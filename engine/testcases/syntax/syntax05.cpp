// The SOA RNAME writes a mailbox with a dot in place of the @.
#include "engine/testcases/syntax/inputs.hpp"

namespace zonewarden::syntax05 {
namespace {

constexpr Tag at_sign{
    .name = "RNAME_MISUSED_AT_SIGN",
    .level = Level::warning,
    .message = "The SOA RNAME {rname} contains an @.",
    .identity = "rname",
    .why = "The first dot of the RNAME already represents the @, so this one reads as an address with two of them.",
    .remedy = "Write hostmaster@example.org as hostmaster.example.org. in the SOA record.",
    .reference = "RFC 1035, section 8; RFC 1912, section 2.2",
};
constexpr Tag no_at_sign{
    .name = "RNAME_NO_AT_SIGN",
    .level = Level::info,
    .message = "The SOA RNAME {rname} contains no @.",
    .identity = "rname",
};

Task<> run(Check& check) {
    if (!co_await syntax::zone_name_passed(check)) co_return;
    const Query query(check.zone(), RrType::soa);
    for (const Name& rname : co_await syntax::soa_names(check, &Soa::rname)) {
        // Searching the wire format is safe: a length octet is at most 63, and '@' is 64.
        check.report(contains(rname.wire(), '@') ? at_sign : no_at_sign, query, {{"rname", rname}});
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Syntax05",
    .title = "The SOA RNAME has no @",
    .run = run,
    .tags = {&syntax::no_soa_at_all, &at_sign, &no_at_sign},
};

}  // namespace zonewarden::syntax05
