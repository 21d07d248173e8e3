#include "engine/runner/system.hpp"

#include "engine/check/run_context.hpp"
#include "engine/runner/catalogue.hpp"
#include "engine/runner/signature_audit.hpp"
#include "engine/testcases/health/cause.hpp"
#include "engine/testcases/health/summary.hpp"

namespace zonewarden {
namespace {

constexpr Tag run_incomplete{
    .name = "RUN_INCOMPLETE",
    .level = Level::warning,
    .message = "The run stopped early at its limit of {limit} for {bound}, so some test cases have no result.",
    .identity = "bound",
    .why =
        "Part of the zone is not being watched. Its servers are very slow, or make a resolver do far more work "
        "than any healthy zone needs.",
    .remedy = "Fix or remove the servers that other findings name. For seconds_per_run, `deadline` can be raised.",
    .reference = "RFC 1034, section 5.3.3",
};
constexpr Tag limit_reached{
    .name = "LIMIT_REACHED",
    .level = Level::notice,
    .message = "{domain} goes past the limit of {limit} for {bound}; what lies beyond it was not examined.",
    .identity = "bound domain",
    .why = "Resolvers bound their work too, so what lies past such a limit may never be used, or may fail.",
    .remedy = "Use fewer name servers, addresses or keys, and shorter chains of referrals.",
    .reference = "RFC 1034, section 5.3.3",
};
constexpr Tag address_not_queried{
    .name = "ADDRESS_NOT_QUERIED",
    .level = Level::notice,
    .message = "No query was sent to the local or private addresses {addresses}, which the public DNS named.",
    .why = "Anyone can publish such an address, and so aim the monitor at the network that it runs in.",
    .remedy = "Publish public addresses for name servers. If these are yours, set `allow_local_addresses: true`.",
    .reference = "RFC 1918, section 3",
};
constexpr Tag given_without_glue{
    .name = "FAKE_DELEGATION_IN_ZONE_NO_IP",
    .level = Level::error,
    .message = "The given name server {ns} lies inside {domain}, but came without an address.",
    .identity = "ns",
    .why = "A server inside the zone can only be found through its glue.",
    .remedy = "Give it as --ns NAME/ADDRESS, and register that address with the delegation.",
    .reference = "RFC 9471, section 2.1",
};
constexpr Tag given_without_address{
    .name = "FAKE_DELEGATION_NO_IP",
    .level = Level::error,
    .message = "The given name server {ns} for {domain} came without an address, and the DNS has none for it.",
    .identity = "ns",
    .why = "Resolvers could not reach this server once the zone is delegated to it.",
    .remedy = "Check the spelling of the name, publish its addresses, or give it as --ns NAME/ADDRESS.",
    .reference = "RFC 1034, section 4.2.2",
};

constexpr Tag signature_rejected{
    .name = "SIGNATURE_REJECTED",
    .level = Level::warning,
    .message = "Some RRsets from {addresses} have no valid signature: {rrsets}.",
    .why = "The zone's main names work, but validating resolvers would reject these records.",
    .remedy = "Sign the zone again, and check that nothing edits these records after signing.",
    .reference = "RFC 4035, section 5.3",
};

void report_given_servers(Check& check, const NameServers& given) {
    const Names reachable = names_of(given.servers);
    for (const Name& name : given.names) {
        if (contains(reachable, name) || contains(given.unresolved, name)) continue;
        check.report(name.is_within(check.zone()) ? given_without_glue : given_without_address,
                     {{"ns", name}, {"domain", check.zone()}});
    }
}

}  // namespace

const TestCase system_testcase{
    .id = "System",
    .title = "The run as a whole",
    .tags = {&cannot_continue, &run_incomplete, &limit_reached, &address_not_queried, &given_without_glue,
             &given_without_address, &signature_rejected},
    .symptom = Symptom::unreachable,
};

void add_signature_audit(Check& check, RunContext& run, Report& report) {
    constexpr std::size_t max_rrsets_named = 8;
    SignatureAudit audit;
    try {
        audit = audit_signatures(run);
    } catch (const Inconclusive&) {
        return;  // the limit that was met is reported with the others
    }
    for (ServerStatus& status : report.servers) {
        const auto found = audit.earliest_expiry.find(status.server.address);
        if (found != audit.earliest_expiry.end()) status.signature_expiry = found->second;
    }

    // Where Health01 found a bogus answer, its cause says it all.
    const auto causes = health01::causes_in(report);
    const bool explained =
        std::any_of(causes.begin(), causes.end(), [](const Finding& cause) { return health01::is_bogus(*cause.tag); });
    if (audit.rejected.empty() || explained || health01::health_in(report) == Health::unknown) return;
    audit.rejected.resize(std::min(audit.rejected.size(), max_rrsets_named));
    check.report(signature_rejected, {{"addresses", audit.rejected_on}, {"rrsets", audit.rejected}});
}

void report_on_run(Check& check, RunContext& run, bool ended_early) {
    const LimitLog& log = run.session.limit_log();
    if (ended_early) check.report(cannot_continue, {{"domain", check.zone()}});
    for (const Limit& limit : log.exceeded) {
        check.report(run_incomplete, {{"bound", limit.name}, {"limit", limit.value}});
    }
    for (const auto& [limit, domain] : log.truncations) {
        check.report(limit_reached, {{"bound", limit->name}, {"limit", limit->value}, {"domain", domain}});
    }
    if (!log.blocked_addresses.empty()) {
        check.report(address_not_queried,
                     {{"addresses", Addresses(log.blocked_addresses.begin(), log.blocked_addresses.end())}});
    }
    const NameServers* delegation = run.discovery.known_delegation();
    if (check.is_undelegated() && delegation != nullptr) report_given_servers(check, *delegation);
}

}  // namespace zonewarden
