// A name that has no records, but has names below it, must get NOERROR and not NXDOMAIN (RFC 8020).
//
// A zone does not list its names, so this tries those above the names that a run knows of.
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::zone17 {
namespace {

// The fault is in the server's software, so a few names show it as well as many.
constexpr std::size_t max_probed_names = 4;

constexpr Tag denied{
    .name = "Z17_NXDOMAIN_FOR_EMPTY_NON_TERMINAL",
    .level = Level::error,
    .message = "The A query for {query_name} gets NXDOMAIN from {servers}, although {name} exists below it.",
    .identity = "query_name",
    .why =
        "NXDOMAIN means that nothing exists below a name. Resolvers that ask label by label, or have cached it, deny "
        "the names below.",
    .remedy =
        "Upgrade the name server or the load balancer in front of it. Until then, add any record at the empty name.",
    .reference = "RFC 8020, section 2; RFC 9156",
};

// The watched names, the name servers, the mail servers and the name that follows the apex in an NSEC chain.
Task<Names> known_names(Check& check) {
    const Name& zone = check.zone();
    Names names = (co_await check.all_ns()).names;
    for (const WatchedName& watched : check.options().names) names.push_back(watched.name_in(zone));
    for (const auto& [server, reply] : co_await check.ask_all(Query(zone, RrType::mx))) {
        if (reply == nullptr) continue;
        for (const Mx& mx : reply->answer.get<Mx>(zone)) names.push_back(mx.exchange);
    }
    const Servers signing = dnssec::servers_of((co_await dnssec::ask_keys(check)).with_keys);
    for (const auto& [server, reply] : co_await check.ask_each(signing, dnssec::apex_query(check, RrType::nsec))) {
        if (reply == nullptr) continue;
        for (const Nsec& nsec : reply->answer.get<Nsec>(zone)) names.push_back(nsec.next);
    }
    sort_unique(names);
    co_return names;
}

// Names between the apex and `names`, each with one of those below it.
std::map<Name, Name> names_above(const Names& names, const Name& zone) {
    std::map<Name, Name> above;
    for (const Name& name : names) {
        for (Name ancestor = name.parent(); ancestor.is_below(zone); ancestor = ancestor.parent()) {
            if (above.size() < max_probed_names) above.emplace(ancestor, name);
        }
    }
    return above;
}

Task<> probe(Check& check, const Name& ancestor, const Name& name) {
    const Query query(ancestor, RrType::a);
    Servers denying;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        // After a CNAME, the RCODE is about its target.
        if (reply != nullptr && reply->aa && reply->rcode == Rcode::nxdomain && reply->answer.empty()) {
            denying.push_back(server);
        }
    }
    Servers affected;
    for (const auto& [server, reply] : co_await check.ask_each(denying, Query(name, RrType::a))) {
        if (reply != nullptr && reply->rcode == Rcode::noerror) affected.push_back(server);
    }
    check.report_servers(denied, query, affected, {{"query_name", ancestor}, {"name", name}});
}

Task<> run(Check& check) {
    if (co_await apex::skip_without_soa(check)) co_return;
    const auto above = names_above(co_await known_names(check), check.zone());
    co_await when_all(above, [&](const auto& entry) { return probe(check, entry.first, entry.second); });
}

}  // namespace

extern const TestCase testcase{
    .id = "Zone17",
    .title = "An empty non-terminal is not denied",
    .run = run,
    .tags = {&denied},
};

}  // namespace zonewarden::zone17
