// Like any name server's name, the SOA MNAME should not be a CNAME (RFC 1912, section 2.4).
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::zone07 {
namespace {

constexpr Tag is_cname{
    .name = "MNAME_IS_CNAME",
    .level = Level::notice,
    .message = "The SOA MNAME {mname} is a CNAME.",
    .identity = "mname",
    .why = "Software that looks up a name server's address need not follow CNAME records.",
    .remedy = "Put the name that holds the A and AAAA records in the SOA record.",
    .reference = "RFC 1912, section 2.4",
};
constexpr Tag not_cname{
    .name = "MNAME_IS_NOT_CNAME",
    .level = Level::info,
    .message = "The SOA MNAME {mname} is not a CNAME.",
    .identity = "mname",
};
constexpr Tag no_address{
    .name = "MNAME_HAS_NO_ADDRESS",
    .level = Level::warning,
    .message = "The SOA MNAME {mname} has neither an A nor an AAAA record.",
    .identity = "mname",
    .why = "Dynamic updates are sent to this name, and cannot arrive. Resolution of the zone is not affected.",
    .remedy =
        "Correct the first field of the SOA record (a missing final dot is a common cause), or give the name "
        "an address.",
    .reference = "RFC 1035, section 3.3.13",
};

Task<> run(Check& check) {
    const auto soa = co_await apex::require_soa(check);
    if (!soa) co_return;
    // An MNAME of "." means that there is no primary server, which Zone01 reports.
    if (soa->mname.is_root()) co_return check.not_applicable();

    const Host host = co_await check.lookup_host(soa->mname);
    bool answered = false;
    bool has_cname = false;
    for (const RrType type : {RrType::a, RrType::aaaa}) {
        const Lookup& lookup = co_await check.lookup(soa->mname, type);
        answered = answered || lookup.status != Lookup::Status::failed;
        has_cname = has_cname || !lookup.cnames.empty() || lookup.cname_fault;
    }

    if (has_cname || answered) check.report(has_cname ? is_cname : not_cname, {{"mname", soa->mname}});
    if (host.addresses.empty() && !host.failed) check.report(no_address, {{"mname", soa->mname}});
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone07",
    .title = "The SOA MNAME is not a CNAME",
    .run = run,
    .tags = {&is_cname, &not_cname, &no_address, &apex::no_soa_response},
};

}  // namespace zonewarden::zone07
