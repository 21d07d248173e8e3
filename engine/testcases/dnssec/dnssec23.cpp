// The NSEC or NSEC3 records of one denial must be links of one chain (RFC 4034, section 4.1.1; RFC 5155, section 7).
#include "engine/testcases/dnssec/evidence.hpp"

namespace zonewarden::dnssec23 {
namespace {

// Not a valid IDNA label, so no registry hands it out. It is fixed, so that a recorded run can be replayed.
constexpr std::string_view probe_label = "xn--zonewarden-dnssec23";
// They are compared in pairs. A proof has at most three, and a few more behind a wildcard CNAME.
constexpr std::size_t max_links = 16;

constexpr std::string_view why_overlap =
    "The zone proves that a name both exists and does not. Resolvers that reuse proofs deny names that exist.";
constexpr std::string_view rebuild =
    "Sign the zone anew from scratch, so that the chain is rebuilt, and report the signer's bug.";

// None has an identity: the names are one example of the fault, and change with the zone's content and salt.
constexpr Tag no_proof{
    .name = "DS23_NO_DENIAL_PROOF",
    .level = Level::error,
    .message = "The A query for {query_name} got neither NSEC nor NSEC3 records from {servers}.",
    .why = "Validating resolvers return SERVFAIL for names that do not exist, and for those that match a wildcard.",
    .remedy = "Check that the zone has its NSEC or NSEC3 chain, and that the server and any proxy pass it on.",
    .reference = "RFC 4035, section 3.1.3; RFC 5155, section 7.2",
};
constexpr Tag mixed_parameters{
    .name = "DS23_NSEC3_MIXED_PARAMETERS",
    .level = Level::error,
    .message = "The NSEC3 records from {servers} for {query_name} differ in hash algorithm, iterations or salt.",
    .why = "They come from two chains, and validating resolvers may reject such a proof.",
    .remedy = "Finish or undo the change of NSEC3 parameters, so that the server draws on one complete chain.",
    .reference = "RFC 5155, sections 7.2 and 8.2",
};
constexpr Tag duplicate_next{
    .name = "DS23_NSEC3_DUPLICATE_NEXT",
    .level = Level::error,
    .message = "The NSEC3 records {owner} and {covered} from {servers} for {query_name} both end at {next}.",
    .why = why_overlap,
    .remedy = rebuild,
    .reference = "RFC 5155, section 3.1.7",
};
constexpr Tag nsec3_overlap{
    .name = "DS23_NSEC3_RANGES_OVERLAP",
    .level = Level::error,
    .message = "In the denial of {query_name} from {servers}, the NSEC3 range from {owner} to {next} covers {covered}.",
    .why = why_overlap,
    .remedy = rebuild,
    .reference = "RFC 5155, section 3.1.7",
};
constexpr Tag nsec_overlap{
    .name = "DS23_NSEC_RANGES_OVERLAP",
    .level = Level::error,
    .message = "In the denial of {query_name} from {servers}, the NSEC range from {owner} to {next} covers {covered}.",
    .why = why_overlap,
    .remedy = rebuild,
    .reference = "RFC 4034, section 4.1.1",
};
constexpr Tag not_published{
    .name = "DS23_NSEC3_CHAIN_NOT_PUBLISHED",
    .level = Level::error,
    .message = "No NSEC3PARAM record from {servers} has the parameters of the NSEC3 records for {query_name}.",
    .why = "Secondaries pick the chain by the NSEC3PARAM record, and cannot prove denials without the right one.",
    .remedy = "Publish an NSEC3PARAM record with the chain's salt and iterations, or finish the change of parameters.",
    .reference = "RFC 5155, section 7.3",
};
constexpr Tag multiple_parameters{
    .name = "DS23_MULTIPLE_NSEC3PARAM",
    .level = Level::notice,
    .message = "The NSEC3PARAM query got more than one record from {servers}.",
    .why = "That is normal during a change of NSEC3 parameters, but each record needs a complete chain.",
    .remedy = "If it lasts, remove the old record and its chain.",
    .reference = "RFC 5155, section 7.3",
    .nature = Nature::advice,
};
constexpr Tag consistent{
    .name = "DS23_DENIAL_PROOF_CONSISTENT",
    .level = Level::info,
    .message = "The records from {servers} that deny {query_name} agree with each other.",
};

struct Fault {
    const Tag* tag;
    Arguments details;
};
using Faults = std::vector<Fault>;

// For NSEC3, the next hashed owner is turned into a name in the zone; base32hex preserves the sort order.
struct Link {
    bool covers(const Name& name) const {
        const bool after_owner = canonical_order(owner, name) < 0;
        const bool before_next = canonical_order(name, next) < 0;
        return canonical_order(owner, next) < 0 ? after_owner && before_next : after_owner || before_next;
    }
    auto operator<=>(const Link&) const = default;

    Name owner;
    Name next;
};

struct Proof {
    std::vector<Link> nsec;
    std::vector<Link> nsec3;
    std::vector<Nsec3Param> chains;
};

// Opt-out can vary within one chain.
Nsec3Param chain_of(Nsec3Param parameters) {
    parameters.flags = 0;
    return parameters;
}

// A wildcard CNAME can lead into a subzone on the same server, which adds records of its own chain.
bool is_from_other_zone(const Records& section, const Record& record, const Name& zone) {
    const auto signatures = signatures_in(section, record.type, record.owner);
    return !signatures.empty() && signatures.front().signer.is_below(zone);
}

Proof proof_in(const Records& authority, const Name& zone) {
    Proof proof;
    for (const Record& record : authority) {
        if (proof.nsec.size() + proof.nsec3.size() == max_links) break;
        if (const auto nsec = record.as<Nsec>(); nsec && record.owner.is_within(zone)) {
            if (!is_from_other_zone(authority, record, zone)) proof.nsec.push_back({record.owner, nsec->next});
        } else if (const auto nsec3 = record.as<Nsec3>(); nsec3 && record.owner.parent() == zone) {
            const auto next = zone.child(to_base32hex(nsec3->next_hash));
            if (!next || record.owner == zone) continue;
            proof.nsec3.push_back({record.owner, *next});
            proof.chains.push_back(chain_of(nsec3->parameters));
        }
    }
    sort_unique(proof.nsec);
    sort_unique(proof.nsec3);
    sort_unique(proof.chains);
    return proof;
}

void find_overlaps(const std::vector<Link>& links, RrType type, Faults& faults) {
    const bool hashed = type == RrType::nsec3;
    for (const Link& link : links) {
        for (const Link& other : links) {
            const bool duplicate = hashed && link.next == other.next;
            if (duplicate ? canonical_order(link.owner, other.owner) >= 0 : !link.covers(other.owner)) continue;
            const Tag* overlap = hashed ? &nsec3_overlap : &nsec_overlap;
            const Value next = hashed ? Value(link.next.labels().front()) : Value(link.next);
            faults.push_back({duplicate ? &duplicate_next : overlap,
                              {{"owner", link.owner}, {"next", next}, {"covered", other.owner}}});
        }
    }
}

// An on-line signer signs a wildcard's records as if the name existed, and then has nothing to deny.
bool is_signed_as_existing(const Reply& reply, const Name& name) {
    const auto signatures = reply.answer.get<Rrsig>(name);
    return !signatures.empty() && signatures.front().labels == name.label_count();
}

// Nothing if the server gave no denial to judge.
Task<std::optional<Faults>> examine(Check& check, const Server& server, const Query& query) {
    const Reply* reply = co_await check.ask(server, query);
    if (reply == nullptr || !reply->aa || reply->tc) co_return std::nullopt;
    if (reply->rcode != Rcode::noerror && reply->rcode != Rcode::nxdomain) co_return std::nullopt;

    // Below a DNAME at the apex, every name is redirected and none is denied.
    if (reply->answer.has(RrType::dname, check.zone())) co_return std::nullopt;

    const Proof proof = proof_in(reply->authority, check.zone());
    if (proof.nsec.empty() && proof.nsec3.empty()) {
        if (is_signed_as_existing(*reply, query.name)) co_return std::nullopt;
        co_return Faults{{&no_proof}};
    }
    Faults faults;
    find_overlaps(proof.nsec, RrType::nsec, faults);
    if (proof.nsec3.empty()) co_return faults;

    const bool one_chain = proof.chains.size() == 1;
    if (one_chain) {
        find_overlaps(proof.nsec3, RrType::nsec3, faults);
    } else {
        faults.push_back({&mixed_parameters});
    }
    const Reply* apex = co_await check.ask(server, dnssec::apex_query(check, RrType::nsec3param));
    if (apex == nullptr || !apex->is_authoritative()) co_return faults;
    const auto published = apex->answer.rrset(RrType::nsec3param, check.zone()).get<Nsec3Param>();
    const auto is_in_use = [&](const Nsec3Param& parameters) { return chain_of(parameters) == proof.chains.front(); };
    if (one_chain && std::none_of(published.begin(), published.end(), is_in_use)) faults.push_back({&not_published});
    if (published.size() > 1) faults.push_back({&multiple_parameters});
    co_return faults;
}

Task<> run(Check& check) {
    if (!co_await dnssec::applies(check)) co_return;
    const auto name = check.zone().child(probe_label);
    if (!name) {
        check.not_applicable();
        co_return;
    }

    const auto query = Query(*name, RrType::a).with_dnssec();
    const Servers servers = dnssec::servers_of((co_await dnssec::ask_keys(check)).with_keys);
    const auto results =
        co_await when_all(servers, [&](const Server& server) { return examine(check, server, query); });

    std::map<std::string_view, std::pair<Fault, Servers>> found;  // by tag name, with the first example
    Servers examined;
    bool faulty = false;
    for (std::size_t index = 0; index < servers.size(); ++index) {
        const auto& faults = results[index];
        if (!faults) continue;
        examined.push_back(servers[index]);
        for (const Fault& fault : *faults) {
            found.try_emplace(fault.tag->name, fault, Servers()).first->second.second.push_back(servers[index]);
            faulty = faulty || fault.tag != &multiple_parameters;
        }
    }

    for (auto& [tag_name, entry] : found) {
        auto& [fault, affected] = entry;
        if (fault.tag == &multiple_parameters) {
            check.report_servers(*fault.tag, dnssec::apex_query(check, RrType::nsec3param), affected);
            continue;
        }
        fault.details.push_back({"query_name", *name});
        check.report_servers(*fault.tag, query, affected, std::move(fault.details));
    }
    if (!faulty) check.report_servers(consistent, query, examined, {{"query_name", *name}});
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC23",
    .title = "The records that deny a name agree with each other",
    .run = run,
    .tags = {&no_proof, &mixed_parameters, &duplicate_next, &nsec3_overlap, &nsec_overlap, &not_published,
             &multiple_parameters, &consistent},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec23
