// Follows the chain of trust from the root's anchor to the zone's SOA record, as a validating resolver does.
#include "engine/testcases/chain/chain01.hpp"
#include "engine/testcases/chain/sources.hpp"

namespace zonewarden::chain01 {
namespace {

using namespace dnssec;

Task<> run(Check& check) {
    const auto& anchors = check.settings().anchors_in_force();
    if (anchors.empty() || check.is_undelegated() || !check.options().given_ds.empty()) {
        co_return check.not_applicable();
    }
    const Name& zone = check.zone();
    AncestorSource source(check, co_await check.parent_search());
    ChainOfTrust chain(check.verifier(), source);
    ZoneTrust trust = co_await chain.descend(co_await chain.enter(Name(), anchors), zone);
    if (trust.security == Security::secure) {
        trust = co_await chain.fetch(zone, zone, RrType::soa, [&](const Reply& reply) -> std::optional<Failure> {
            const SignedSet soa(reply.answer, RrType::soa, zone);
            if (soa.rrset.empty()) return Failure{Failure::Kind::bad_denial, "it is missing"};
            return validate_rrset(check.verifier(), soa, trust).failure;
        });
    }
    switch (trust.security) {
        case Security::secure: check.report(secure); break;
        case Security::insecure: check.report(insecure, {{"domain", trust.zone}, {"reason", trust.reason}}); break;
        case Security::bogus:
            check.report_servers(bogus, Query(trust.zone, trust.rrtype).with_dnssec(), trust.servers,
                                 {{"domain", trust.zone}, {"rrtype", trust.rrtype}, {"reason", trust.reason}});
            break;
        case Security::indeterminate: check.skip(); break;
    }
}

}  // namespace

const TestCase testcase{
    .id = "Chain01",
    .title = "Validating resolvers accept the zone",
    .run = run,
    .tags = {&secure, &insecure, &bogus},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::chain01
