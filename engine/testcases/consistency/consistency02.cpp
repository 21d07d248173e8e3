// All servers should name the same contact in the SOA record.
#include "engine/testcases/consistency/versions.hpp"

namespace zonewarden::consistency02 {
namespace {

constexpr Tag one_rname{
    .name = "ONE_SOA_RNAME",
    .level = Level::info,
    .message = "Every server that answered has the SOA RNAME {rname}.",
};
constexpr Tag several_rnames{
    .name = "MULTIPLE_SOA_RNAMES",
    .level = Level::notice,
    .message = "The SOA query gives {count} different RNAME values on {servers}.",
    .why = "The servers hold different versions of the zone, and reports of faults may go to the wrong mailbox.",
    .remedy = consistency::transfer_remedy,
    .reference = "RFC 1035, section 3.3.13",
};
constexpr Tag rname_seen{
    .name = "SOA_RNAME",
    .level = Level::info,
    .message = "The SOA RNAME is {rname} on {servers}.",
    .identity = "rname",
};

Task<> run(Check& check) {
    const auto soas = co_await consistency::ask_soas(check);
    const auto versions = consistency::soa_versions(soas, &Soa::rname);
    const auto arguments_of = [](const Name& rname) { return Arguments{{"rname", rname}}; };
    consistency::report_versions(check, consistency::soa_query(check), versions, arguments_of, one_rname,
                                 several_rnames, rname_seen,
                                 consistency::only_providers_differ(soas, check.zone(), &Soa::rname));
}

}  // namespace

extern const TestCase testcase{
    .id = "Consistency02",
    .title = "Servers agree on the SOA RNAME",
    .run = run,
    .tags = {&consistency::no_response, &consistency::no_soa, &one_rname, &several_rnames, &rname_seen},
};

}  // namespace zonewarden::consistency02
