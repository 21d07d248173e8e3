// The SOA RNAME must be a mail address that can receive mail.
#include "engine/testcases/syntax/inputs.hpp"
#include "engine/testcases/syntax/names.hpp"

namespace zonewarden::syntax06 {
namespace {

// Each costs two look-ups, and the zone under test chooses how many there are.
constexpr std::size_t max_mail_hosts = 32;

constexpr std::string_view unreachable_contact = "People who find a fault in the zone cannot write to its operator.";

constexpr Tag no_response{
    .name = "NO_RESPONSE",
    .level = Level::debug,
    .message = "{ns} at {address} did not answer the SOA query.",
    .identity = "ns address",
};
constexpr Tag no_soa{
    .name = "NO_RESPONSE_SOA_QUERY",
    .level = Level::debug,
    .message = "{ns} at {address} answered the SOA query without the zone's SOA record.",
    .identity = "ns address",
};
constexpr Tag bad_mailbox{
    .name = "RNAME_RFC822_INVALID",
    .level = Level::warning,
    .message = "The SOA RNAME encodes {rname}, which is not a valid mail address on the internet.",
    .identity = "rname",
    .why = unreachable_contact,
    .remedy =
        "Write a full address with a dot for the @, as in hostmaster.example.org., and a backslash before any dot in "
        "the part before the @.",
    .reference = "RFC 1912, section 2.2; RFC 5322, section 3.4.1",
};
constexpr Tag undeliverable{
    .name = "RNAME_MAIL_DOMAIN_INVALID",
    .level = Level::notice,
    .message = "Mail to the SOA RNAME goes to {domain}, whose MX, A and AAAA records lead to no usable mail server.",
    .identity = "domain",
    .why = unreachable_contact,
    .remedy = "Name a mailbox in a domain that receives mail, or fix that domain's MX and address records.",
    .reference = "RFC 5321, section 5.1",
};
constexpr Tag loopback{
    .name = "RNAME_MAIL_DOMAIN_LOCALHOST",
    .level = Level::warning,
    .message = "Mail to the SOA RNAME goes to {domain}, which has the loopback address {localhost}.",
    .identity = "domain localhost",
    .why = "Mail to the zone's operator is sent back to the sender's own machine.",
    .remedy = "Give the mail server its public address, or name a mailbox in another domain.",
    .reference = "RFC 5321, section 5.1",
};
constexpr Tag host_is_cname{
    .name = "RNAME_MAIL_ILLEGAL_CNAME",
    .level = Level::warning,
    .message = "Mail to the SOA RNAME goes to {domain}, whose address query gives a CNAME record.",
    .identity = "domain",
    .why = "A mail server's name must not be a CNAME, and strict senders refuse to deliver to one.",
    .remedy = "Point an MX record at the name that has the address records.",
    .reference = "RFC 2181, section 10.3; RFC 5321, section 5.1",
};
constexpr Tag good_mailbox{
    .name = "RNAME_RFC822_VALID",
    .level = Level::info,
    .message = "The SOA RNAME encodes {rname}, a valid address whose domain has a mail server.",
    .identity = "rname",
};

bool all_queries_timed_out(const Lookup& lookup) {
    return lookup.status == Lookup::Status::failed && lookup.reply == nullptr;
}

// The result of looking up the mail domain's servers.
struct Routes {
    std::set<Name> hosts;
    std::set<Name> dead_ends;
    bool in_doubt = false;
};

Task<> find_hosts(Check& check, Name domain, Routes& routes) {
    const Lookup& lookup = co_await check.lookup(domain, RrType::mx);
    if (all_queries_timed_out(lookup)) {
        routes.in_doubt = true;
    } else if (lookup.status == Lookup::Status::no_data) {
        routes.hosts.insert(domain);
    } else if (lookup.status != Lookup::Status::found) {
        routes.dead_ends.insert(domain);
    }
    for (const Mx& mx : lookup.records.get<Mx>()) {
        // A null MX says that the domain takes no mail (RFC 7505).
        if (mx.exchange.is_root()) {
            routes.dead_ends.insert(domain);
        } else {
            routes.hosts.insert(mx.exchange);
        }
    }
}

Task<> judge_host(Check& check, const Name& host, Routes& routes) {
    static const std::array loopbacks{IpAddress("127.0.0.1"), IpAddress("::1")};
    constexpr std::array types{RrType::a, RrType::aaaa};
    const auto lookups = co_await when_all(
        types, [&](RrType type) -> Task<const Lookup*> { co_return &co_await check.lookup(host, type); });

    bool has_cname = false;
    bool timed_out = false;
    bool local = false;
    bool has_address = false;
    for (const Lookup* lookup : lookups) {
        has_cname = has_cname || !lookup->cnames.empty() || lookup->status == Lookup::Status::bad_cname;
        timed_out = timed_out || all_queries_timed_out(*lookup);
        for (const IpAddress& address : addresses_in(lookup->records, host)) {
            has_address = true;
            if (!contains(loopbacks, address)) continue;
            local = true;
            check.report(loopback, {{"domain", host}, {"localhost", address}});
        }
    }
    if (has_cname) check.report(host_is_cname, Query(host, RrType::a), {{"domain", host}});
    if (has_cname || local || (!has_address && !timed_out)) {
        routes.dead_ends.insert(host);
    } else if (!has_address) {
        routes.in_doubt = true;
    }
}

Task<Names> ask_rnames(Check& check) {
    const Query query(check.zone(), RrType::soa);
    Names rnames;
    for (const auto& [server, reply] : co_await check.ask_all(query)) {
        if (reply == nullptr) {
            check.report(no_response, query, server);
        } else if (const auto soas = reply->answer.get<Soa>(check.zone()); soas.empty()) {
            check.report(no_soa, query, server);
        } else {
            rnames.push_back(soas.front().rname);
        }
    }
    sort_unique(rnames);
    co_return rnames;
}

Task<> run(Check& check) {
    if (!co_await syntax::zone_name_passed(check)) co_return;
    const Names rnames = co_await ask_rnames(check);

    Names valid;
    for (const Name& rname : rnames) {
        if (syntax::is_valid_mailbox(rname)) {
            valid.push_back(rname);
        } else {
            check.report(bad_mailbox, Query(check.zone(), RrType::soa), {{"rname", syntax::mailbox_text(rname)}});
        }
    }

    Routes routes;
    co_await when_all(valid, [&](const Name& rname) { return find_hosts(check, rname.parent(), routes); });
    Names hosts(routes.hosts.begin(), routes.hosts.end());
    hosts.resize(std::min(hosts.size(), max_mail_hosts));
    co_await when_all(hosts, [&](const Name& host) { return judge_host(check, host, routes); });

    for (const Name& domain : routes.dead_ends) check.report(undeliverable, {{"domain", domain}});
    if (rnames.empty() || routes.in_doubt) co_return check.skip();
    if (!routes.dead_ends.empty()) co_return;
    for (const Name& rname : valid) check.report(good_mailbox, {{"rname", syntax::mailbox_text(rname)}});
}

}  // namespace

extern const TestCase testcase{
    .id = "Syntax06",
    .title = "The SOA RNAME is a working mail address",
    .run = run,
    .tags = {&no_response, &no_soa, &bad_mailbox, &undeliverable, &loopback, &host_is_cname, &good_mailbox},
};

}  // namespace zonewarden::syntax06
