// At least one of the delegation's servers must answer for the zone.
#include "engine/testcases/basic/basic02.hpp"
#include "engine/check/check.hpp"
#include "engine/testcases/basic/family_tags.hpp"

namespace zonewarden::basic02 {
namespace {

constexpr std::string_view why = "No other server of the delegation works either, so the zone is unreachable.";
constexpr std::string_view reference = "RFC 1034, section 4.2.2";

constexpr Tag no_delegation{
    .name = "B02_NO_DELEGATION",
    .level = Level::critical,
    .message = "The NS query to the parent's servers gave no name server for {domain}.",
    .why = "Resolvers cannot find a zone that has no NS records in its parent.",
    .remedy = "Enter the zone's name servers at the registrar, or in the parent zone.",
    .reference = reference,
};
constexpr Tag no_working_ns{
    .name = "B02_NO_WORKING_NS",
    .level = Level::critical,
    .message = "None of the delegated name servers answers the SOA query for {domain} with authority.",
    .why = "Every name in the zone stops resolving as soon as it leaves the caches.",
    .remedy =
        "Bring one of the servers back, or delegate the zone to servers that have it. The other findings of "
        "this test case say what each one did.",
    .reference = reference,
};
constexpr Tag broken{
    .name = "B02_NS_BROKEN",
    .level = Level::error,
    .message = "{ns}/{address} claims authority in its reply to the SOA query, but gives no SOA record for the zone.",
    .identity = "ns address",
    .why = why,
    .remedy = "Configure the zone on this server as a zone of its own, with an SOA record at its top.",
    .reference = reference,
};
constexpr Tag not_auth{
    .name = "B02_NS_NOT_AUTH",
    .level = Level::error,
    .message = "{ns}/{address} answers the SOA query without authority.",
    .identity = "ns address",
    .why = why,
    .remedy = "Load the zone on this server, or take the server out of the delegation.",
    .reference = reference,
};
constexpr Tag no_address{
    .name = "B02_NS_NO_IP_ADDR",
    .level = Level::error,
    .message = "No address could be found for the name server {ns}.",
    .identity = "ns",
    .why = why,
    .remedy =
        "If the name is in a provider's domain, that domain does not resolve or no longer has the name: ask the "
        "provider, and check the spelling in the delegation. Only a name inside the zone itself needs glue at the "
        "parent.",
    .reference = reference,
};
constexpr Tag no_response{
    .name = "B02_NS_NO_RESPONSE",
    .level = Level::warning,
    .message = "{ns}/{address} does not reply to the SOA query.",
    .identity = "ns address",
    .why = why,
    .remedy = "Check that the server runs, listens on this address, and is not behind a closed firewall.",
    .reference = reference,
};
constexpr Tag unexpected_rcode{
    .name = "B02_UNEXPECTED_RCODE",
    .level = Level::error,
    .message = "{ns}/{address} answers the SOA query with {rcode}.",
    .identity = "ns address rcode",
    .why = why,
    .remedy =
        "REFUSED usually means that the zone is not configured there, and SERVFAIL that it failed to load or "
        "has expired.",
    .reference = reference,
};

void report_fault(Check& check, const Query& query, const Answer& answer) {
    const auto& [server, reply] = answer;
    if (reply == nullptr) {
        check.report(no_response, query, server);
    } else if (reply->rcode != Rcode::noerror) {
        check.report(unexpected_rcode, query, server, {{"rcode", reply->rcode}});
    } else {
        check.report(reply->aa ? broken : not_auth, query, server);
    }
}

// Whether some server has addresses only in a family that the monitor cannot use now. Such a server may be working,
// so the zone cannot be declared down. A dual-stack server is judged by the family that can be used.
bool has_untestable_server(const Check& check, const Servers& servers, const std::vector<Answer>& answers) {
    return std::any_of(servers.begin(), servers.end(), [&](const Server& server) {
        const auto same_name = [&server](const Answer& answer) { return answer.server.ns == server.ns; };
        return check.options().blind[static_cast<std::size_t>(server.address.family())] &&
               std::none_of(answers.begin(), answers.end(), same_name);
    });
}

Task<> run(Check& check) {
    const Name& zone = check.zone();
    const Query query(zone, RrType::soa);
    const NameServers& delegation = co_await check.delegation();
    if (delegation.names.empty()) {
        check.report(no_delegation, Query(zone, RrType::ns), {{"domain", zone}});
        co_return;
    }

    const auto answers = co_await check.ask_each(delegation.servers, query);
    Servers working;
    for (const auto& [server, reply] : answers) {
        basic::report_asked(check, server, query.type);
        if (reply != nullptr && reply->is_authoritative() && reply->answer.has(RrType::soa, zone)) {
            working.push_back(server);
        }
    }
    check.report_servers(auth_response, query, working, {{"domain", zone}});
    if (!working.empty()) co_return;

    if (has_untestable_server(check, delegation.servers, answers)) {
        throw Inconclusive("a server that may work cannot be reached from here");
    }
    const Names with_address = names_of(delegation.servers);
    for (const Name& name : delegation.names) {
        if (!contains(with_address, name)) check.report(no_address, {{"ns", name}});
    }
    check.report(no_working_ns, query, {{"domain", zone}});
    for (const Answer& answer : answers) report_fault(check, query, answer);
}

}  // namespace

const TestCase testcase{
    .id = "Basic02",
    .title = "At least one name server works",
    .run = run,
    .tags = {&auth_response, &no_delegation, &no_working_ns, &broken, &not_auth, &no_address, &no_response,
             &unexpected_rcode, &basic::ipv4_enabled, &basic::ipv6_enabled},
    .symptom = Symptom::unreachable,
};

}  // namespace zonewarden::basic02
