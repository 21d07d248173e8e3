// All servers should name the same primary server in the SOA record.
#include "engine/testcases/consistency/versions.hpp"

namespace zonewarden::consistency06 {
namespace {

constexpr Tag one_mname{
    .name = "ONE_SOA_MNAME",
    .level = Level::info,
    .message = "Every server that answered has the SOA MNAME {mname}.",
};
constexpr Tag several_mnames{
    .name = "MULTIPLE_SOA_MNAMES",
    .level = Level::notice,
    .message = "The SOA query gives {count} different MNAME values on {servers}.",
    .why = "The servers hold different versions of the zone, and dynamic updates may go to the wrong server.",
    .remedy = consistency::transfer_remedy,
    .reference = "RFC 1035, section 3.3.13",
};
constexpr Tag mname_seen{
    .name = "SOA_MNAME",
    .level = Level::info,
    .message = "The SOA MNAME is {mname} on {servers}.",
    .identity = "mname",
};

Task<> run(Check& check) {
    const auto soas = co_await consistency::ask_soas(check);
    const auto versions = consistency::soa_versions(soas, &Soa::mname);
    const auto arguments_of = [](const Name& mname) { return Arguments{{"mname", mname}}; };
    consistency::report_versions(check, consistency::soa_query(check), versions, arguments_of, one_mname,
                                 several_mnames, mname_seen,
                                 consistency::only_providers_differ(soas, check.zone(), &Soa::mname));
}

}  // namespace

extern const TestCase testcase{
    .id = "Consistency06",
    .title = "Servers agree on the SOA MNAME",
    .run = run,
    .tags = {&consistency::no_response, &consistency::no_soa, &one_mname, &several_mnames, &mname_seen},
};

}  // namespace zonewarden::consistency06
