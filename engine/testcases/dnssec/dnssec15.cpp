// CDS and CDNSKEY records come together, agree, and are the same on every server (RFC 7344, section 4).
#include "engine/check/explanation.hpp"
#include "engine/testcases/dnssec/child_records.hpp"

namespace zonewarden::dnssec15 {
namespace {

constexpr std::string_view reference = "RFC 7344, section 4";

constexpr Explanation on_disagreement{
    "A parent that sees the servers disagree leaves the DS set alone, which stalls a key rollover. One that asks a "
    "single server may publish the wrong DS set.",
    "Check zone transfers, and that every signer publishes the same records.", reference, Nature::transient};
constexpr Tag inconsistent_cds = explained("DS15_INCONSISTENT_CDS", Level::error, on_disagreement,
                                           "The CDS query gets {count} different answers from {addresses}.");
constexpr Tag inconsistent_cdnskey = explained("DS15_INCONSISTENT_CDNSKEY", Level::error, on_disagreement,
                                               "The CDNSKEY query gets {count} different answers from {addresses}.");
constexpr Tag mismatch{
    .name = "DS15_MISMATCH_CDS_CDNSKEY",
    .level = Level::error,
    .message = "The CDS and CDNSKEY records from {addresses} do not refer to the same keys.",
    .why = "The parent either refuses both, or publishes a DS set that depends on which type it reads.",
    .remedy = "Generate both sets from the same keys.",
    .reference = reference,
};
constexpr Explanation on_one_type_only{"Some parents read only CDS records and others only CDNSKEY records.",
                                       "Publish both types, unless you know which one the parent reads.", reference};
constexpr Tag only_cds = as_advice(explained("DS15_HAS_CDS_NO_CDNSKEY", Level::notice, on_one_type_only,
                                             "There are CDS records but no CDNSKEY records on {addresses}."));
constexpr Tag only_cdnskey = as_advice(explained("DS15_HAS_CDNSKEY_NO_CDS", Level::notice, on_one_type_only,
                                                 "There are CDNSKEY records but no CDS records on {addresses}."));
constexpr Tag both{
    .name = "DS15_HAS_CDS_AND_CDNSKEY",
    .level = Level::info,
    .message = "There are both CDS and CDNSKEY records on {addresses}.",
};
constexpr Tag neither{
    .name = "DS15_NO_CDS_CDNSKEY",
    .level = Level::info,
    .message = "No server returned CDS or CDNSKEY records.",
};

using ChildSets = std::vector<dnssec::ChildSet>;

bool stand_for_same_keys(const Name& zone, const std::vector<Cds>& digests, const std::vector<Cdnskey>& keys) {
    std::vector<bool> key_matched(keys.size());
    for (const Cds& digest : digests) {
        bool matched = false;
        for (std::size_t i = 0; i < keys.size(); ++i) {
            const bool same = dnssec::asks_for_deletion(digest) ? dnssec::asks_for_deletion(keys[i])
                                                                : dnssec::points_to(digest, zone, keys[i]);
            if (same) key_matched[i] = true;
            matched = matched || same;
        }
        if (!matched) return false;
    }
    return !contains(key_matched, false);
}

void compare_types(Check& check, const dnssec::ChildSet& cds, const dnssec::ChildSet& cdnskey,
                   dnssec::GroupedFindings& findings) {
    if (cds.rrset.empty() && cdnskey.rrset.empty()) return;
    const Query query = dnssec::apex_query(check, cds.rrset.empty() ? RrType::cdnskey : RrType::cds);
    if (cds.rrset.empty() || cdnskey.rrset.empty()) {
        findings.add(cds.rrset.empty() ? only_cdnskey : only_cds, query, cds.server);
        return;
    }
    findings.add(both, query, cds.server);
    if (!stand_for_same_keys(check.zone(), cds.rrset.get<Cds>(), cdnskey.rrset.get<Cdnskey>())) {
        findings.add(mismatch, query, cds.server);
    }
}

void compare_servers(Check& check, const Tag& tag, RrType type, const ChildSets& sets) {
    std::set<Records> versions;
    for (const auto& set : sets) versions.insert(set.rrset);
    if (versions.size() <= 1) return;
    check.report_addresses(tag, dnssec::apex_query(check, type), dnssec::servers_of(sets),
                           {{"count", versions.size()}});
}

bool all_empty(const ChildSets& sets) {
    return std::all_of(sets.begin(), sets.end(), [](const dnssec::ChildSet& set) { return set.rrset.empty(); });
}

Task<> run(Check& check) {
    if (!co_await dnssec::applies(check)) co_return;

    const std::array types{RrType::cds, RrType::cdnskey};
    const auto sets = co_await when_all(types, [&](RrType type) { return dnssec::ask_child_sets(check, type); });
    const ChildSets& cds_sets = sets[0];
    const ChildSets& cdnskey_sets = sets[1];
    if (cds_sets.empty() || cdnskey_sets.empty()) check.skip();
    if (all_empty(cds_sets) && all_empty(cdnskey_sets)) co_return check.report(neither);

    dnssec::GroupedFindings findings;
    for (const auto& cds : cds_sets) {
        for (const auto& cdnskey : cdnskey_sets) {
            if (cds.server == cdnskey.server) compare_types(check, cds, cdnskey, findings);
        }
    }
    findings.report_addresses(check);
    compare_servers(check, inconsistent_cds, RrType::cds, cds_sets);
    compare_servers(check, inconsistent_cdnskey, RrType::cdnskey, cdnskey_sets);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC15",
    .title = "CDS and CDNSKEY records agree",
    .run = run,
    .tags = {&inconsistent_cds, &inconsistent_cdnskey, &mismatch, &only_cds, &only_cdnskey, &both, &neither},
};

}  // namespace zonewarden::dnssec15
