// The zone must be delegated, and all of the parent's servers must agree on that.
#include "engine/testcases/basic/basic01.hpp"
#include "engine/check/check.hpp"
#include "engine/testcases/basic/cname_faults.hpp"
#include "engine/testcases/basic/family_tags.hpp"

namespace zonewarden::basic01 {
namespace {

constexpr Tag parent_found{
    .name = "B01_PARENT_FOUND",
    .level = Level::info,
    .message = "The parent zone is {domain}, according to {servers}.",
    .identity = "domain",
};
constexpr Tag parent_undetermined{
    .name = "B01_PARENT_UNDETERMINED",
    .level = Level::warning,
    .message = "The SOA queries to {servers} point to more than one parent zone.",
    .why = "The zones above disagree on where they are cut, so resolvers reach this zone by different paths.",
    .remedy = "Ask the operators of the zones above to make their servers and delegations agree.",
    .reference = "RFC 1034, section 4.2",
};
constexpr Tag parent_not_found{
    .name = "B01_PARENT_NOT_FOUND",
    .level = Level::warning,
    .message = "No server on the way down from the root answered as the parent zone.",
    .why = "Without a working parent, resolvers cannot learn where the zone is served.",
    .remedy = "Run `zonewarden check` on the zones above this one, and tell the operator of the one that fails.",
    .reference = "RFC 1034, section 4.2",
};
constexpr Tag parent_disregarded{
    .name = "B01_PARENT_DISREGARDED",
    .level = Level::info,
    .message = "The name servers were given, so the parent zone plays no part in this test.",
};
constexpr Tag root_has_no_parent{
    .name = "B01_ROOT_HAS_NO_PARENT",
    .level = Level::info,
    .message = "The root zone has no parent to look for.",
};
constexpr Tag hides_delegation{
    .name = "B01_PARENT_NXDOMAIN_HIDES_DELEGATION",
    .level = Level::error,
    .message =
        "{ns}/{address} answers the SOA query for {query_name} with NXDOMAIN, yet delegates {domain_child} "
        "below it.",
    .identity = "ns address query_name",
    .why =
        "NXDOMAIN means that nothing exists below a name. Resolvers that ask label by label stop there and never "
        "find the zone.",
    .remedy = "Have the parent's operator answer NOERROR for the empty name, or add any record at it.",
    .reference = "RFC 8020, section 2",
};
constexpr Tag referral_with_aa{
    .name = "B01_REFERRAL_WITH_AA",
    .level = Level::warning,
    .message = "The referral to {domain_child} from {servers} has the AA flag.",
    .why =
        "A parent has no authority over a delegated name. Most resolvers follow the referral anyway, but a strict "
        "one takes it for an empty answer.",
    .remedy = "Ask the parent's operator to upgrade the name server, or to fix the load balancer in front of it.",
    .reference = "RFC 1034, section 4.3.2; RFC 1035, section 4.1.1",
};
constexpr Tag inconsistent_delegation{
    .name = "B01_INCONSISTENT_DELEGATION",
    .level = Level::error,
    .message =
        "Some servers of {domain_parent} delegate {domain_child}, but the SOA query to {servers} shows no such "
        "zone.",
    .identity = "domain_parent",
    .why = "Resolvers that happen to ask those servers are told that the zone does not exist, and remember it.",
    .remedy = "A new or removed delegation may still be spreading. If it lasts, tell the parent's operator.",
    .reference = "RFC 1034, section 4.2.2",
};
constexpr Tag no_child{
    .name = "B01_NO_CHILD",
    .level = Level::error,
    .message =
        "No server delegates {domain_child}, so it is not a zone. If it is a name inside one, test "
        "{domain_super}.",
    .why = "Resolvers cannot find a zone that its parent does not delegate.",
    .remedy = "Check at the registrar that the domain has not expired or been put on hold, and that it has NS records.",
    .reference = "RFC 1034, section 4.2.2",
};
// Never reported: an undelegated test ends before that step. Declared because the specification lists it.
constexpr Tag child_not_exist{
    .name = "B01_CHILD_NOT_EXIST",
    .level = Level::info,
    .message = "{domain} is not delegated yet.",
};
constexpr Tag child_is_alias{
    .name = "B01_CHILD_IS_ALIAS",
    .level = Level::notice,
    .message = "The DNAME query to {servers} shows that {domain_child} is redirected to {domain_target}, not a zone.",
    .identity = "domain_target",
    .why = "A name that a DNAME redirects has no name servers or keys of its own to examine.",
    .remedy = "Watch the zone that the DNAME points to.",
    .reference = "RFC 6672, section 2",
};
constexpr Tag inconsistent_alias{
    .name = "B01_INCONSISTENT_ALIAS",
    .level = Level::error,
    .message = "The parent's servers answer the DNAME query for {domain} with different targets.",
    .why = "Where the names below it lead depends on which server a resolver asks.",
    .remedy = "Bring the servers of the parent zone to the same version of it.",
    .reference = "RFC 6672, section 2.4",
};
constexpr Tag server_zone_error{
    .name = "B01_SERVER_ZONE_ERROR",
    .level = Level::debug,
    .message = "{ns}/{address} gave no usable answer to the {rrtype} query for {query_name}.",
    .identity = "ns address query_name rrtype",
};
constexpr Tag loop_protection{
    .name = "LOOP_PROTECTION",
    .level = Level::debug2,
    .message = "{caller} met its limit on servers at {zone_name}, on the way to {child_zone_name}.",
};

void report_walk(Check& check, const ParentSearch& search) {
    for (const RrType type : {RrType::soa, RrType::ns, RrType::dname}) check.askable(search.not_asked, type);
    for (const auto& [server, question, failed] : search.steps) {
        basic::report_asked(check, server, question.type);
        if (!failed) continue;
        check.note_unexamined(server.address);
        check.report(server_zone_error, Query(question.name, question.type), server,
                     {{"query_name", question.name}, {"rrtype", question.type}});
    }
    cnames::report(check, search.cname_faults);
    if (search.stopped_at) {
        const Name& zone = search.stopped_at->question.name;
        check.report(loop_protection, {{"caller", "Basic01"},
                                       {"child_zone_name", check.zone()},
                                       {"zone_name", zone},
                                       {"intermediate_query_name", zone}});
    }
}

void report_parents(Check& check, const ParentSearch& search) {
    const Query soa(check.zone(), RrType::soa);
    std::map<Name, Servers> by_zone;
    Servers all;
    for (const auto& parent : search.parents) {
        by_zone[parent.zone].push_back(parent.server);
        all.push_back(parent.server);
        if (parent.denied_ancestor) {
            check.report(hides_delegation, Query(*parent.denied_ancestor, RrType::soa), parent.server,
                         {{"query_name", *parent.denied_ancestor}, {"domain_child", check.zone()}});
        }
    }
    for (const auto& [zone, servers] : by_zone) check.report_servers(parent_found, soa, servers, {{"domain", zone}});
    if (by_zone.size() > 1) check.report_servers(parent_undetermined, soa, all);
    if (by_zone.empty()) check.report(parent_not_found);
}

void report_child(Check& check, const ParentSearch& search) {
    const Name& child = check.zone();
    const Query soa(child, RrType::soa);
    std::map<Name, Servers> denying;
    std::map<Name, Servers> by_target;
    for (const auto& parent : search.parents) {
        if (!parent.has_child()) denying[parent.zone].push_back(parent.server);
        if (parent.dname_target) by_target[*parent.dname_target].push_back(parent.server);
    }

    if (!search.servers.empty()) {
        check.report(child_found, {{"domain", child}});
        for (const auto& [zone, servers] : denying) {
            check.report_servers(inconsistent_delegation, soa, servers,
                                 {{"domain_parent", zone}, {"domain_child", child}});
        }
    } else if (by_target.empty()) {
        check.report(no_child, soa, {{"domain_child", child}, {"domain_super", child.parent()}});
    }

    const Query dname(child, RrType::dname);
    for (const auto& [target, servers] : by_target) {
        check.report_servers(child_is_alias, dname, servers, {{"domain_child", child}, {"domain_target", target}});
    }
    if (by_target.size() > 1) check.report(inconsistent_alias, dname, {{"domain", child}});
}

// The search has sent these queries already.
Task<> report_referral_flags(Check& check, const ParentSearch& search) {
    const Query soa(check.zone(), RrType::soa);
    Servers with_aa;
    for (const auto& [server, reply] : co_await check.ask_each(search.servers, soa, Sharing::for_ttl)) {
        if (reply != nullptr && reply->aa && reply->refers_to(check.zone())) with_aa.push_back(server);
    }
    check.report_servers(referral_with_aa, soa, with_aa, {{"domain_child", check.zone()}});
}

Task<> run(Check& check) {
    if (check.zone().is_root() || check.is_undelegated()) {
        check.report(child_found, {{"domain", check.zone()}});
        check.report(check.zone().is_root() ? root_has_no_parent : parent_disregarded);
        co_return;
    }
    const ParentSearch& search = co_await check.parent_search();
    report_walk(check, search);
    report_parents(check, search);
    report_child(check, search);
    co_await report_referral_flags(check, search);
}

}  // namespace

const TestCase testcase{
    .id = "Basic01",
    .title = "The zone has a parent that delegates it",
    .run = run,
    .tags = {&parent_found,
             &parent_undetermined,
             &parent_not_found,
             &parent_disregarded,
             &root_has_no_parent,
             &hides_delegation,
             &referral_with_aa,
             &child_found,
             &inconsistent_delegation,
             &no_child,
             &child_not_exist,
             &child_is_alias,
             &inconsistent_alias,
             &cnames::chain_too_long,
             &cnames::too_many_records,
             &cnames::target_unresolved,
             &server_zone_error,
             &loop_protection,
             &basic::ipv4_enabled,
             &basic::ipv6_enabled},
    .symptom = Symptom::unreachable,
};

}  // namespace zonewarden::basic01
