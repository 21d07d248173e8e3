// Follows the chain of trust from the root's anchor to the zone's SOA record, as a validating resolver does.
#include "engine/testcases/chain/sources.hpp"

namespace zonewarden::chain01 {
namespace {

using namespace dnssec;

constexpr Tag secure{
    .name = "CHAIN_SECURE",
    .level = Level::info,
    .message = "The chain of trust leads from the root to the zone's SOA record.",
};
constexpr Tag insecure{
    .name = "CHAIN_INSECURE",
    .level = Level::info,
    .message = "The chain of trust ends above {domain}, since {reason}. Resolvers accept the zone unchecked.",
};
constexpr Tag bogus{
    .name = "CHAIN_BOGUS",
    .level = Level::error,
    .message = "The chain of trust breaks at the {rrtype} set of {domain} from {servers}: {reason}.",
    .identity = "domain rrtype",
    .why = "Validating resolvers answer SERVFAIL for every name in the zone, so that many users cannot reach it.",
    .remedy =
        "A DS set is signed by the parent of the named domain, and the other sets by that domain itself: its operator "
        "must sign again. If no key matches a DS record, bring the old key back or register the DS record of the new "
        "one. If the break is at the root, check this host's clock and the trust_anchor setting.",
    .reference = "RFC 4035, section 5",
};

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

extern const TestCase testcase{
    .id = "Chain01",
    .title = "Validating resolvers accept the zone",
    .run = run,
    .tags = {&secure, &insecure, &bogus},
};

}  // namespace zonewarden::chain01
