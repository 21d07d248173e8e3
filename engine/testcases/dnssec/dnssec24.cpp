// The steps by which a parent accepts a first DS record from the DNS operator's signals (RFC 9615, section 4.2).
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/signal_search.hpp"

namespace zonewarden::dnssec24 {
namespace {

constexpr std::string_view why =
    "The parent aborts authenticated bootstrapping on this, so the zone gets no DS record and stays insecure.";
constexpr std::string_view steps = "RFC 9615, section 4.2";
constexpr std::string_view signaling = "RFC 9615, section 4.1";
constexpr std::string_view by_hand = "Hand the DS record to the registrar yourself, or wait for the parent's CDS scan.";

constexpr Tag delegation_secure{
    .name = "DS24_DELEGATION_SECURE",
    .level = Level::info,
    .message = "The DS query got a record from {servers}, so the zone needs no bootstrapping.",
};
constexpr Tag no_cds{
    .name = "DS24_NO_CDS_CDNSKEY",
    .level = Level::info,
    .message = "The zone has no CDS or CDNSKEY records, so it does not ask for a DS record.",
};
constexpr Tag delete_requested{
    .name = "DS24_DELETE_REQUESTED",
    .level = Level::info,
    .message = "The zone's CDS and CDNSKEY records only ask for the DS record to be deleted.",
};
constexpr Tag apex_unavailable{
    .name = "DS24_APEX_UNAVAILABLE",
    .level = Level::warning,
    .message = "The CDS or CDNSKEY query for the zone got no authoritative answer from {servers}.",
    .why = why,
    .remedy = "Make every server in the delegation answer both queries, or take it out of the delegation.",
    .reference = steps,
};
constexpr Tag only_in_domain{
    .name = "DS24_ONLY_IN_DOMAIN_NS",
    .level = Level::notice,
    .message = "All name servers ({servers}) lie inside the zone, so no signal can vouch for its keys.",
    .why = "A signal must come from a zone that is secure already.",
    .remedy = by_hand,
    .reference = "RFC 9615, section 4.4",
    .nature = Nature::advice,
};
constexpr Tag name_too_long{
    .name = "DS24_SIGNAL_NAME_TOO_LONG",
    .level = Level::notice,
    .message = "The signaling name for {ns}, {query_name}, would be longer than 255 bytes.",
    .identity = "ns",
    .why = "No signal can be published for this name server.",
    .remedy = by_hand,
    .reference = "RFC 9615, section 4.4",
};
constexpr Tag at_zone_cut{
    .name = "DS24_SIGNAL_AT_ZONE_CUT",
    .level = Level::warning,
    .message = "The signaling name for {ns}, {query_name}, is the apex of a zone.",
    .identity = "ns",
    .why = "CDS records at an apex speak for that zone itself, so a parent does not take them as a signal.",
    .remedy = "Remove that delegation, and publish the records in a zone above the signaling name.",
    .reference = signaling,
};
constexpr Tag unreachable{
    .name = "DS24_SIGNAL_ZONE_UNREACHABLE",
    .level = Level::warning,
    .message = "On the way to the signal for {ns}, the servers of {zone} ({servers}) gave no usable answer.",
    .identity = "ns zone",
    .why = why,
    .remedy = "Ask the DNS operator to fix that zone's delegation or servers.",
    .reference = steps,
};
constexpr Tag zone_insecure{
    .name = "DS24_SIGNAL_ZONE_INSECURE",
    .level = Level::warning,
    .message = "On the way to the signal for {ns}, the zone {zone} has no DS record.",
    .identity = "ns zone",
    .why = why,
    .remedy = "Ask the DNS operator to sign that zone and to publish its DS record.",
    .reference = "RFC 9615, section 3.1",
};
constexpr Tag chain_broken{
    .name = "DS24_SIGNAL_CHAIN_BROKEN",
    .level = Level::warning,
    .message = "On the way to the signal for {ns}, the DS or DNSKEY records of {zone} do not validate.",
    .identity = "ns zone",
    .why = why,
    .remedy = "Check that zone itself, and ask its operator to fix its DS record or signatures.",
    .reference = "RFC 9615, section 3.1",
};
constexpr Tag unsigned_signal{
    .name = "DS24_SIGNAL_UNSIGNED",
    .level = Level::warning,
    .message = "The {query_type} records at {query_name}, the signal for {ns}, have no valid signature by {zone}.",
    .identity = "ns query_type",
    .why = why,
    .remedy = "Ask the DNS operator to sign the signaling zone anew.",
    .reference = signaling,
};
constexpr Tag mismatch{
    .name = "DS24_SIGNAL_MISMATCH",
    .level = Level::warning,
    .message = "The {query_type} records at {query_name}, the signal for {ns}, differ from those at the zone's apex.",
    .identity = "ns query_type",
    .why = why,
    .remedy = "Publish the same CDS and CDNSKEY records at the apex, on every server, and at each signaling name.",
    .reference = steps,
};
constexpr Tag missing{
    .name = "DS24_SIGNAL_MISSING",
    .level = Level::warning,
    .message =
        "There are no CDS or CDNSKEY records at {query_name} for {ns}, although another name server has a signal.",
    .identity = "ns",
    .why = why,
    .remedy = "Ask the operator of this name server to publish the signal too.",
    .reference = signaling,
};
constexpr Tag no_signal{
    .name = "DS24_NO_SIGNAL",
    .level = Level::notice,
    .message = "The zone asks for a DS record, but there is no bootstrapping signal under {servers}.",
    .why = "Without a signal, a parent accepts the CDS records only after days of watching, if at all.",
    .remedy = by_hand,
    .reference = "RFC 9615, section 4.1; RFC 8078, section 3.3",
    .nature = Nature::advice,
};
constexpr Tag validated{
    .name = "DS24_SIGNAL_VALIDATED",
    .level = Level::info,
    .message = "The signal for {ns} at {query_name} validates in {zone} and equals the records at the apex.",
    .identity = "ns",
};
constexpr Tag ready{
    .name = "DS24_BOOTSTRAP_READY",
    .level = Level::info,
    .message = "Every signal validates, so the parent can publish the DS record at once.",
};

using Content = std::vector<Bytes>;

Content content_of(const Records& rrset) {
    Content content;
    content.reserve(rrset.size());
    for (const Record& record : rrset) content.push_back(record.data);
    sort_unique(content);
    return content;
}

struct Apex {
    std::array<std::set<Content>, dnssec::signal_types.size()> versions;  // of each type, among the servers
    Servers unavailable;
    bool has_records = false;
    bool only_deletes = true;
};

Task<Apex> read_apex(Check& check, const Servers& servers) {
    const std::array queries{dnssec::apex_query(check, RrType::cds), dnssec::apex_query(check, RrType::cdnskey)};
    const auto answers = co_await when_all(queries, [&](const Query& query) { return check.ask_each(servers, query); });
    Apex apex;
    for (std::size_t kind = 0; kind < queries.size(); ++kind) {
        for (const auto& [server, reply] : answers[kind]) {
            if (reply == nullptr || !reply->is_authoritative()) {
                apex.unavailable.push_back(server);
                continue;
            }
            const Records rrset = reply->answer.rrset(queries[kind].type, check.zone());
            apex.versions[kind].insert(content_of(rrset));
            apex.has_records = apex.has_records || !rrset.empty();
            for (const Cds& cds : rrset.get<Cds>()) apex.only_deletes = apex.only_deletes && cds.algorithm == 0;
            for (const Cdnskey& key : rrset.get<Cdnskey>()) apex.only_deletes = apex.only_deletes && key.algorithm == 0;
        }
    }
    co_return apex;
}

// One name server's signal, and how far it can be trusted.
struct HostSignal {
    Name host;
    std::optional<Name> name;  // nothing if it is too long
    dnssec::BootstrapSignal signal;
    dnssec::ZoneTrust trust;
};

Task<HostSignal> examine(Check& check, const Name& host) {
    HostSignal found{.host = host};
    const auto domain = host.child("_signal");
    const auto below = domain ? check.zone().under(*domain) : std::nullopt;
    found.name = below ? below->child("_dsboot") : std::nullopt;
    if (!found.name) co_return found;

    found.signal = co_await dnssec::find_signal(check, *found.name);
    if (found.signal.status != dnssec::BootstrapSignal::Status::found) co_return found;
    const Route& route = found.signal.route;
    dnssec::RouteSource source(check, route, Sharing::for_ttl);
    dnssec::ChainOfTrust chain(check.verifier(), source);
    const auto& anchors = check.settings().anchors_in_force();
    if (anchors.empty()) co_return found;
    found.trust = co_await chain.descend(co_await chain.enter(Name(), anchors), route.back().zone);
    co_return found;
}

void report_unreachable(Check& check, const HostSignal& found, const Name& zone) {
    Servers servers;
    for (const ZoneCut& cut : found.signal.route) {
        if (zone.is_within(cut.zone)) servers = cut.servers;
    }
    check.report(unreachable, {{"ns", found.host}, {"zone", zone}, {"servers", servers}});
}

// Returns whether the signal is signed and equals the apex.
bool judge_records(Check& check, const HostSignal& found, const Name& name, const Apex& apex) {
    const Name& zone = found.trust.zone;
    bool valid = true;
    for (std::size_t kind = 0; kind < dnssec::signal_types.size(); ++kind) {
        const dnssec::SignedSet& set = found.signal.sets[kind];
        const Verdict verdict =
            set.rrset.empty() ? Verdict::valid : dnssec::verify_set(check.verifier(), set, found.trust).verdict;
        const auto& versions = apex.versions[kind];
        if (verdict == Verdict::valid && versions.size() == versions.count(content_of(set.rrset))) continue;

        valid = false;
        if (verdict == Verdict::unsupported_algorithm) continue;
        Arguments arguments{{"ns", found.host}, {"query_name", name}, {"query_type", dnssec::signal_types[kind]}};
        if (verdict != Verdict::valid) arguments.push_back({"zone", zone});
        check.report(verdict == Verdict::valid ? mismatch : unsigned_signal, std::move(arguments));
    }
    if (valid) check.report(validated, {{"ns", found.host}, {"query_name", name}, {"zone", zone}});
    return valid;
}

// Returns whether a parent would accept the signal, which exists.
bool judge_signal(Check& check, const HostSignal& found, const Name& name, const Apex& apex) {
    using enum dnssec::Security;
    const auto state = found.trust.security;
    if (state == secure) return judge_records(check, found, name, apex);
    if (state == indeterminate && !check.settings().anchors_in_force().empty()) {
        const Name& zone = found.trust.zone;
        report_unreachable(check, found, found.trust.rrtype == RrType::ds ? zone.parent() : zone);
    }
    if (state == insecure || state == bogus) {
        check.report(state == insecure ? zone_insecure : chain_broken,
                     {{"ns", found.host}, {"zone", found.trust.zone}});
    }
    return false;
}

// Returns whether a parent would accept them all.
bool judge_signals(Check& check, const std::vector<HostSignal>& signals, const Apex& apex) {
    using Status = dnssec::BootstrapSignal::Status;
    const auto exists = [](const HostSignal& each) { return each.signal.status == Status::found; };
    const bool any_exists = std::any_of(signals.begin(), signals.end(), exists);

    std::size_t accepted = 0;
    Names absent;
    for (const HostSignal& found : signals) {
        const Status status = found.signal.status;
        if (!found.name) {
            const std::string text = "_dsboot." + check.zone().text() + "._signal." + found.host.text();
            check.report(name_too_long, {{"ns", found.host}, {"query_name", text}});
        } else if (status == Status::found) {
            if (judge_signal(check, found, *found.name, apex)) ++accepted;
        } else if (status == Status::at_cut) {
            check.report(at_zone_cut, {{"ns", found.host}, {"query_name", *found.name}});
        } else if (status == Status::unreachable) {
            report_unreachable(check, found, found.signal.route.back().zone);
        } else if (status == Status::not_asked) {
            check.skip();
        } else if (any_exists) {
            check.report(missing, {{"ns", found.host}, {"query_name", *found.name}});
        } else {
            absent.push_back(found.host);
        }
    }
    if (!absent.empty()) check.report(no_signal, {{"servers", without_addresses(absent)}});
    return accepted == signals.size();
}

Task<> run(Check& check) {
    if (!co_await dnssec::applies(check)) co_return;

    const auto& parent = co_await dnssec::ask_ds(check);
    check.report_servers(delegation_secure, dnssec::apex_query(check, RrType::ds), dnssec::servers_of(parent.with_ds));
    if (parent.unknown()) check.skip();
    if (parent.unknown() || !parent.with_ds.empty()) co_return;

    const NameServers& delegation = co_await check.delegation();
    const Apex apex = co_await read_apex(check, delegation.servers);
    if (!apex.has_records || apex.only_deletes) {
        check.report(apex.has_records ? delete_requested : no_cds);
        co_return;
    }
    check.report_servers(apex_unavailable, dnssec::apex_query(check, RrType::cds), apex.unavailable);

    Names hosts = delegation.names;
    std::erase_if(hosts, [&](const Name& host) { return host.is_within(check.zone()); });
    if (hosts.empty()) {
        check.report(only_in_domain, {{"servers", without_addresses(delegation.names)}});
        co_return;
    }
    const auto signals = co_await when_all(hosts, [&](const Name& host) { return examine(check, host); });
    if (judge_signals(check, signals, apex) && apex.unavailable.empty()) check.report(ready);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC24",
    .title = "Bootstrapping signals for a zone without DS are valid",
    .run = run,
    .tags = {&delegation_secure, &no_cds, &delete_requested, &apex_unavailable, &only_in_domain, &name_too_long,
             &at_zone_cut, &unreachable, &zone_insecure, &chain_broken, &unsigned_signal, &mismatch, &missing,
             &no_signal, &validated, &ready},
};

}  // namespace zonewarden::dnssec24
