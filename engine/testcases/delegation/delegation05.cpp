// An NS record must not point at a CNAME (RFC 2181, section 10.3).
#include "engine/check/check.hpp"
#include "engine/dns/referral.hpp"

namespace zonewarden::delegation05 {
namespace {

constexpr Tag no_response{
    .name = "NO_RESPONSE",
    .level = Level::debug,
    .message = "{ns} at {address} did not answer the {rrtype} query for {query_name}.",
    .identity = "ns address query_name",
};
constexpr Tag unexpected_rcode{
    .name = "UNEXPECTED_RCODE",
    .level = Level::warning,
    .message = "The {rrtype} query for the name server {query_name} got {rcode} from {servers}.",
    .identity = "query_name rcode",
    .why = "A resolver that asks these servers cannot learn the name server's address.",
    .remedy =
        "For NXDOMAIN, add the name's address records to the zone. Otherwise check that the server has loaded the "
        "zone.",
    .reference = "RFC 1034, section 4.2.1",
};
constexpr Tag is_cname{
    .name = "NS_IS_CNAME",
    .level = Level::error,
    .message = "The A query for the name server {ns} gives a CNAME record.",
    .identity = "ns",
    .why = "Many resolvers do not follow a CNAME to find a name server, so for them this server does not exist.",
    .remedy = "Put the CNAME's target in the NS record, or replace the CNAME with A and AAAA records.",
    .reference = "RFC 2181, section 10.3",
};
constexpr Tag no_cname{
    .name = "NO_NS_CNAME",
    .level = Level::info,
    .message = "No name server's name is a CNAME.",
};

Task<bool> looks_up_as_cname(Check& check, const Name& name) {
    const Lookup& lookup = co_await check.lookup(name, RrType::a);
    co_return !lookup.cnames.empty() || lookup.status == Lookup::Status::bad_cname;
}

Task<bool> is_served_as_cname(Check& check, const Name& name) {
    const Query query(name, RrType::a);
    std::map<Rcode, Servers> unexpected;
    bool has_cname = false;
    bool referred = false;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr) {
            check.report(no_response, query, server, {{"query_name", name}, {"rrtype", query.type}});
        } else if (reply->rcode != Rcode::noerror) {
            unexpected[reply->rcode].push_back(server);
        } else if (reply->answer.has(RrType::cname)) {
            has_cname = true;
        } else if (referral_below(*reply, check.zone()) != nullptr) {
            referred = true;
        }
    }
    for (const auto& [rcode, servers] : unexpected) {
        check.report_servers(unexpected_rcode, query, servers,
                             {{"query_name", name}, {"rrtype", query.type}, {"rcode", rcode}});
    }
    co_return has_cname || (referred && co_await looks_up_as_cname(check, name));
}

Task<> run(Check& check) {
    const Names& names = (co_await check.all_ns()).names;
    if (names.empty()) co_return check.skip();

    const auto cnames = co_await when_all(names, [&check](const Name& name) {
        return name.is_within(check.zone()) ? is_served_as_cname(check, name) : looks_up_as_cname(check, name);
    });
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (cnames[index]) check.report(is_cname, Query(names[index], RrType::a), {{"ns", names[index]}});
    }
    if (!contains(cnames, true)) check.report(no_cname);
}

}  // namespace

extern const TestCase testcase{
    .id = "Delegation05",
    .title = "No name server's name is a CNAME",
    .run = run,
    .tags = {&no_response, &unexpected_rcode, &is_cname, &no_cname},
};

}  // namespace zonewarden::delegation05
