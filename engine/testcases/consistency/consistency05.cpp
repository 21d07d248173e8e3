// The parent's glue must match the authoritative addresses of the name servers.
#include "engine/dns/referral.hpp"
#include "engine/testcases/consistency/versions.hpp"
#include "engine/testcases/delegation/referrals.hpp"

namespace zonewarden::consistency05 {
namespace {

constexpr std::string_view stale_glue =
    "Resolvers follow the glue first. A wrong address slows them down, and whoever holds it can answer for the zone.";
constexpr std::string_view reference = "RFC 1034, section 4.2.2; RFC 9471";

constexpr Tag server_failed{
    .name = "CHILD_NS_FAILED",
    .level = Level::debug,
    .message = "{ns} at {address} gave no authoritative answer to the {rrtype} query for {query_name}.",
    .identity = "ns address query_name rrtype",
};
constexpr Tag lame{
    .name = "CHILD_ZONE_LAME",
    .level = Level::error,
    .message = "The A and AAAA queries for {query_name} got no authoritative answer from any of {servers}.",
    .why = "A zone whose servers do not give out their own addresses fails once resolvers stop relying on the glue.",
    .remedy = "Load the zone on the delegated servers, or have the parent delegate to servers that have it.",
    .reference = "RFC 1912, section 2.8",
};
constexpr Tag inside_mismatch{
    .name = "IN_BAILIWICK_ADDR_MISMATCH",
    .level = Level::error,
    .message =
        "The parent has glue that the zone's A and AAAA records lack: {servers}. The parent has {parent_servers}, "
        "and the zone has {zone_servers}.",
    .why = stale_glue,
    .remedy = "Update the glue through the registrar, or add the missing address records to the zone.",
    .reference = reference,
};
constexpr Tag outside_mismatch{
    .name = "OUT_OF_BAILIWICK_ADDR_MISMATCH",
    .level = Level::error,
    .message =
        "The parent has glue for {ns} that its A and AAAA records lack. The parent has {parent_servers}, and a "
        "look-up gives {zone_servers}.",
    .identity = "ns",
    .why = stale_glue,
    .remedy = "Ask the operator of that name server to update its glue through their registrar.",
    .reference = reference,
};
constexpr Tag extra_address{
    .name = "EXTRA_ADDRESS_CHILD",
    .level = Level::notice,
    .message = "The zone has A or AAAA records that the parent's glue lacks: {servers}.",
    .why = "A resolver that starts from the parent cannot use these addresses, so they add less safety than it seems.",
    .remedy = "Add the addresses to the glue through the registrar, or take them out of the zone.",
    .reference = reference,
};
constexpr Tag addresses_match{
    .name = "ADDRESSES_MATCH",
    .level = Level::info,
    .message = "No glue at the parent differs from the authoritative A and AAAA records.",
};

constexpr std::array address_types{RrType::a, RrType::aaaa};

// The authoritative answer to one A or AAAA question.
struct Truth {
    Question question;
    Addresses addresses;
    bool served = false;  // one of the zone's servers answered or referred
    bool known = false;   // false if there was no usable answer to compare with the glue
};

using Truths = std::vector<Truth>;

// CNAME records are not followed: glue is a copy of the name's own records.
Task<Truth> look_up(Check& check, Question question) {
    const Lookup& lookup = co_await check.lookup(question.name, question.type);
    co_return Truth{
        .question = question,
        .addresses = addresses_in(lookup.records, question.name),
        .known = lookup.status != Lookup::Status::failed,
    };
}

Task<Truth> ask_zone(Check& check, const Servers& servers, Question question) {
    const Query query(question.name, question.type);
    Truth truth{.question = question};
    bool referred = false;
    for (const auto& [server, reply] : co_await check.ask_each(servers, query)) {
        if (reply == nullptr) {
            consistency::report_no_response(check, query, server);
        } else if (referral_below(*reply, check.zone()) != nullptr) {
            referred = true;
        } else if (!reply->is_definite()) {
            check.report(server_failed, query, server, {{"query_name", query.name}, {"rrtype", query.type}});
        } else {
            truth.known = true;
            const Addresses given = addresses_in(reply->answer.of(query.type), query.name);
            truth.addresses.insert(truth.addresses.end(), given.begin(), given.end());
        }
    }
    truth.served = truth.known || referred;
    if (referred) {
        const Truth below = co_await look_up(check, question);
        truth.known = truth.known || below.known;
        truth.addresses.insert(truth.addresses.end(), below.addresses.begin(), below.addresses.end());
    }
    co_return truth;
}

template <class Find>
Task<Truths> find_truths(const Names& names, Find find) {
    std::vector<Task<Truth>> tasks;
    for (const Name& name : names) {
        for (const RrType type : address_types) tasks.push_back(find(Question{name, type}));
    }
    return when_all(std::move(tasks));
}

Servers servers_in(const Truths& truths) {
    Servers servers;
    for (const Truth& truth : truths) {
        for (const IpAddress& address : truth.addresses) servers.push_back({truth.question.name, address});
    }
    sort_unique(servers);
    return servers;
}

// The glue that an answer contradicts. Glue whose question got no answer leaves the test case incomplete.
Servers contradicted(Check& check, const Servers& glue, const Truths& truths, bool& all_confirmed) {
    Servers wrong;
    for (const Truth& truth : truths) {
        const Family family = truth.question.type == RrType::a ? Family::ipv4 : Family::ipv6;
        for (const Server& server : glue) {
            if (server.ns != truth.question.name || server.address.family() != family) continue;
            if (contains(truth.addresses, server.address)) continue;
            all_confirmed = false;
            if (truth.known) {
                wrong.push_back(server);
            } else {
                check.skip();
            }
        }
    }
    return wrong;
}

template <class Wanted>
Servers only(Servers servers, Wanted wanted) {
    std::erase_if(servers, std::not_fn(wanted));
    return servers;
}

// Server discovery leaves out the glue of names outside the zone, so this reads the parent's replies again.
// Any reply with the NS set in authority counts: some servers set the AA flag on referrals.
Task<Servers> outside_glue(Check& check) {
    Servers glue = check.options().given_servers;
    const Query query(check.zone(), RrType::ns);
    Servers parents;
    for (const auto& parent : (co_await check.parent_search()).parents) parents.push_back(parent.server);
    for (const auto& [parent, reply] : co_await check.ask_each(parents, query)) {
        if (reply == nullptr) continue;
        for (const Name& name : ns_names_in(reply->authority, check.zone())) {
            for (const IpAddress& address : addresses_in(reply->additional, name)) glue.push_back({name, address});
        }
    }
    sort_unique(glue);
    co_return only(glue, [&](const Server& each) { return !each.address.empty() && !each.ns.is_within(check.zone()); });
}

// The glue is under test, so a glue address is queried only if the zone has no address for that name.
Task<Servers> witnesses(Check& check) {
    const Servers own =
        only((co_await check.zone_ns()).servers, [&](const Server& each) { return check.can_ask(each.address); });
    const Names placed = names_of(own);
    co_return only((co_await check.all_ns()).servers, [&](const Server& each) {
        return contains(placed, each.ns) ? contains(own, each) : check.can_ask(each.address);
    });
}

// The comparisons below return true if they found no mismatch.
bool compare_inside(Check& check, const Servers& delegated, const Truths& truths,
                    const delegation::Referrals& referrals) {
    const Servers glue = only(delegated, [&](const Server& each) { return each.ns.is_within(check.zone()); });
    const Servers authoritative = servers_in(truths);
    const Servers extra = only(authoritative, [&](const Server& each) { return !contains(glue, each); });
    const Query query(check.zone(), RrType::ns);
    bool all_confirmed = true;
    if (const Servers wrong = contradicted(check, glue, truths, all_confirmed); !wrong.empty()) {
        check.report_servers(inside_mismatch, query, wrong,
                             delegation::noting_parent_lag(
                                 check, referrals, wrong, {{"parent_servers", glue}, {"zone_servers", authoritative}}));
    }
    check.report_servers(extra_address, query, extra);
    return all_confirmed && extra.empty();
}

bool compare_outside(Check& check, const Servers& glue, const Truths& truths, const delegation::Referrals& referrals) {
    bool all_confirmed = true;
    const Servers wrong = contradicted(check, glue, truths, all_confirmed);
    for (const Name& name : names_of(wrong)) {
        const auto has_name = [&name](const Server& each) { return each.ns == name; };
        const Arguments arguments{{"ns", name},
                                  {"parent_servers", only(glue, has_name)},
                                  {"zone_servers", only(servers_in(truths), has_name)}};
        check.report(outside_mismatch,
                     delegation::noting_parent_lag(check, referrals, only(wrong, has_name), arguments));
    }
    return all_confirmed;
}

const Name* unserved_name(const Names& names, const Truths& truths) {
    for (const Name& name : names) {
        const auto serves = [&name](const Truth& truth) { return truth.served && truth.question.name == name; };
        if (std::none_of(truths.begin(), truths.end(), serves)) return &name;
    }
    return nullptr;
}

Task<> run(Check& check) {
    const NameServers& delegation = co_await check.delegation();
    const NameServers& all = co_await check.all_ns();
    const Servers asked = co_await witnesses(check);
    const bool parent_silent = all.names.empty() && (co_await check.parent_search()).parents.empty();
    if (parent_silent) co_return check.skip();

    Names inside = all.names;
    std::erase_if(inside, [&](const Name& name) { return !name.is_within(check.zone()); });
    if (!inside.empty() && asked.empty()) co_return check.skip();
    const Truths inside_truths =
        co_await find_truths(inside, [&](const Question& question) { return ask_zone(check, asked, question); });
    if (const Name* name = unserved_name(inside, inside_truths); name != nullptr) {
        co_return check.report_servers(lame, Query(*name, RrType::a), asked, {{"query_name", *name}});
    }

    const Servers glue = co_await outside_glue(check);
    const Truths outside_truths =
        co_await find_truths(names_of(glue), [&](const Question& question) { return look_up(check, question); });
    const auto referrals = co_await delegation::ask_referrals(check);
    const bool inside_matches = compare_inside(check, delegation.servers, inside_truths, referrals);
    const bool outside_matches = compare_outside(check, glue, outside_truths, referrals);
    if (inside_matches && outside_matches) check.report(addresses_match);
}

}  // namespace

extern const TestCase testcase{
    .id = "Consistency05",
    .title = "Glue matches the authoritative addresses",
    .run = run,
    .tags = {&consistency::no_response, &server_failed, &lame, &inside_mismatch, &outside_mismatch, &extra_address,
             &addresses_match},
};

}  // namespace zonewarden::consistency05
