// The address records of name servers that lie inside the zone must validate, or resolvers stop using them.
#include "engine/testcases/chain/sources.hpp"
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"

namespace zonewarden::dnssec22 {
namespace {

constexpr std::string_view why =
    "A validating resolver that refreshes this address gets SERVFAIL and stops using the name server, although the "
    "glue hides the fault at first.";
constexpr std::string_view reference = "RFC 4035, section 5.3";

constexpr Tag chain_broken{
    .name = "DS22_NS_ADDRESS_CHAIN_BROKEN",
    .level = Level::error,
    .message = "The address of {ns} lies in {signer}, whose DS or DNSKEY records from {servers} do not validate.",
    .identity = "ns signer",
    .why = why,
    .remedy = "Check that subzone itself, and make its DS record match a key that signs its DNSKEY set.",
    .reference = "RFC 4035, section 5.2",
};
constexpr Tag orphan_zone{
    .name = "DS22_NS_ADDRESS_ORPHAN_ZONE",
    .level = Level::error,
    .message =
        "The address of {ns} from {servers} is signed by {signer}, to which the zone above proves no delegation.",
    .identity = "ns signer",
    .why = why,
    .remedy = "Add NS and DS records for the subzone to the zone above it, or move its records there and remove it.",
    .reference = "RFC 4035, section 5.2; RFC 5155, section 8.9",
};
constexpr Tag expired{
    .name = "DS22_NS_ADDRESS_RRSIG_EXPIRED",
    .level = Level::error,
    .message = "The signature by key {keytag} over the address of {ns} from {servers} has expired.",
    .identity = "ns keytag",
    .why = why,
    .remedy = "Sign the zone that holds the name anew, and find out why the signer or the zone transfer stopped.",
    .reference = reference,
};
constexpr Tag not_valid{
    .name = "DS22_NS_ADDRESS_RRSIG_NOT_VALID_BY_DNSKEY",
    .level = Level::error,
    .message = "The signature by key {keytag} of {signer} over the address of {ns} from {servers} does not validate.",
    .identity = "ns signer keytag",
    .why = why,
    .remedy = "Sign the zone that holds the name anew with a published key, and check the signer's clock.",
    .reference = reference,
};
constexpr Tag unsigned_address{
    .name = "DS22_NS_ADDRESS_UNSIGNED",
    .level = Level::error,
    .message = "The answer from {servers} to the address query for {ns} has no signature, although it needs one.",
    .identity = "ns",
    .why = why,
    .remedy = "Sign the records. If an unsigned subzone on the same server holds them, delegate it properly.",
    .reference = "RFC 4035, section 2.2",
};
constexpr Tag insecure{
    .name = "DS22_NS_ADDRESS_INSECURE",
    .level = Level::info,
    .message = "The address of {ns} from {servers} lies below an insecure delegation and needs no signature.",
    .identity = "ns",
};
constexpr Tag validates{
    .name = "DS22_NS_ADDRESS_VALIDATES",
    .level = Level::info,
    .message = "The addresses of the name servers inside the zone validate, as given by {servers}.",
};
constexpr Tag no_in_domain_ns{
    .name = "DS22_NO_IN_DOMAIN_NS",
    .level = Level::info,
    .message = "No name server's name lies inside the zone.",
};
constexpr Tag not_secure{
    .name = "DS22_ZONE_NOT_SECURE",
    .level = Level::info,
    .message = "The zone lacks keys or a DS record, so its name servers' addresses are not validated.",
};

struct Probe {
    Server server;
    Query query;  // for the A records of a name server
};

struct Result {
    const Tag* tag = nullptr;  // null if nothing can be said
    Arguments details;
};

// The A records, else the AAAA records, else the proof that there is no A record. Nothing where the server does not
// hold the name; other test cases report a name that is missing or a CNAME.
Task<std::optional<dnssec::SignedSet>> address_evidence(Check& check, const Probe& probe) {
    const Name& name = probe.query.name;
    const Reply* a = co_await check.ask(probe.server, probe.query);
    if (a == nullptr || !a->is_authoritative() || a->answer.has(RrType::cname)) co_return std::nullopt;
    if (a->answer.has(RrType::a, name)) co_return dnssec::SignedSet(a->answer, RrType::a, name);

    const Reply* aaaa = co_await check.ask(probe.server, Query(name, RrType::aaaa).with_dnssec());
    if (aaaa != nullptr && aaaa->is_authoritative() && aaaa->answer.has(RrType::aaaa, name)) {
        co_return dnssec::SignedSet(aaaa->answer, RrType::aaaa, name);
    }
    for (const Record& record : a->authority) {
        if (record.type != RrType::nsec && record.type != RrType::nsec3) continue;
        co_return dnssec::SignedSet(a->authority, record.type, record.owner);
    }
    co_return dnssec::SignedSet();
}

Result judge_signatures(Check& check, const dnssec::SignedSet& set, const dnssec::ZoneTrust& trust) {
    const auto [verdict, signature] = dnssec::verify_set(check.verifier(), set, trust);
    if (signature == nullptr) return {&unsigned_address};
    if (verdict == Verdict::valid) return {&validates};
    if (verdict == Verdict::unsupported_algorithm) return {};
    if (verdict == Verdict::expired) return {&expired, {{"keytag", signature->keytag}}};
    return {&not_valid, {{"signer", signature->signer}, {"keytag", signature->keytag}}};
}

Task<Result> examine(Check& check, const Probe& probe, const dnssec::ZoneTrust& apex) {
    using dnssec::Security;
    const auto evidence = co_await address_evidence(check, probe);
    if (!evidence) co_return Result{};

    const Name& name = probe.query.name;
    const Name* signer = evidence->signatures.empty() ? nullptr : &evidence->signatures.front().signer;
    if (signer != nullptr && *signer == apex.zone) co_return judge_signatures(check, *evidence, apex);

    // A server answers from its closest zone, so it has no cut between the signer and the name.
    const bool plausible = signer != nullptr && name.is_within(*signer) && signer->is_below(apex.zone);
    dnssec::RouteSource source(check, {{apex.zone, {probe.server}}}, Sharing::none);
    const auto trust =
        co_await dnssec::ChainOfTrust(check.verifier(), source).descend(apex, plausible ? *signer : name);
    if (trust.security == Security::insecure) co_return Result{&insecure};
    // The server gave the denial of a DS record from the same unsigned data as the address.
    if (trust.security == Security::bogus && signer == nullptr && trust.zone == name && trust.rrtype == RrType::ds) {
        co_return Result{&unsigned_address};
    }
    if (trust.security == Security::bogus) co_return Result{&chain_broken, {{"signer", trust.zone}}};
    if (trust.security != Security::secure) co_return Result{};
    if (plausible && *signer != trust.zone) co_return Result{&orphan_zone, {{"signer", *signer}}};
    co_return judge_signatures(check, *evidence, trust);
}

// The keys of all servers together. Nothing, with the test case ended, unless there are keys and a DS record.
Task<std::optional<dnssec::ZoneTrust>> secure_apex(Check& check) {
    const auto& keys = co_await dnssec::ask_keys(check);
    const auto& parent = co_await dnssec::ask_ds(check);
    if (parent.unknown() || (keys.with_keys.empty() && keys.without_keys.empty())) {
        check.skip();
        co_return std::nullopt;
    }
    if (keys.with_keys.empty() || parent.with_ds.empty()) {
        check.report(not_secure);
        co_return std::nullopt;
    }
    dnssec::ZoneTrust apex{{check.zone()}, dnssec::Security::secure};
    for (const auto& set : keys.with_keys) apex.keys.insert(apex.keys.end(), set.keys.begin(), set.keys.end());
    sort_unique(apex.keys);
    co_return apex;
}

Task<> run(Check& check) {
    if (!co_await dnssec::applies(check)) co_return;

    const NameServers& all = co_await check.all_ns();
    Names names = all.names;
    // Every name is inside the root, but its servers' addresses are not in its zone.
    std::erase_if(names, [&](const Name& name) { return check.zone().is_root() || !name.is_within(check.zone()); });
    if (names.empty()) {
        check.report(no_in_domain_ns);
        co_return;
    }
    const auto apex = co_await secure_apex(check);
    if (!apex) co_return;

    std::vector<Probe> probes;
    for (const Server& server : check.askable(all.servers, RrType::a)) {
        for (const Name& name : names) probes.push_back({server, Query(name, RrType::a).with_dnssec()});
    }
    auto results = co_await when_all(probes, [&](const Probe& probe) { return examine(check, probe, *apex); });

    dnssec::GroupedFindings findings;
    Servers validating;
    bool faulty = false;
    for (std::size_t index = 0; index < probes.size(); ++index) {
        const auto& [server, query] = probes[index];
        auto& [tag, details] = results[index];
        if (tag == &validates) {
            validating.push_back(server);
        } else if (tag != nullptr) {
            details.insert(details.begin(), {"ns", query.name});
            findings.add(*tag, query, server, std::move(details));
            faulty = faulty || tag != &insecure;
        }
    }
    findings.report_servers(check);
    if (!faulty && !validating.empty()) check.report_servers(validates, probes.front().query, validating);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC22",
    .title = "The addresses of name servers inside the zone validate",
    .run = run,
    .tags = {&chain_broken, &orphan_zone, &expired, &not_valid, &unsigned_address, &insecure, &validates,
             &no_in_domain_ns, &not_secure},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec22
