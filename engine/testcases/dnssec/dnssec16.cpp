// CDS records must refer to the zone's keys and be validly signed (RFC 7344, section 4.1).
#include "engine/testcases/dnssec/child_records.hpp"

namespace zonewarden::dnssec16 {
namespace {

constexpr std::string_view why_refused =
    "The parent must refuse CDS records that it cannot validate, so a key rollover that waits for it stalls.";
constexpr std::string_view why_breaks = "A DS set made from this record alone would break validation of the zone.";
constexpr std::string_view sign_anew = "Sign the CDS set anew with the key that the parent's DS points to.";
constexpr std::string_view reference = "RFC 7344, section 4.1";

constexpr Tag without_dnskey{
    .name = "DS16_CDS_WITHOUT_DNSKEY",
    .level = Level::error,
    .message = "There are CDS records but no DNSKEY records on {addresses}.",
    .why = why_refused,
    .remedy = "Sign the zone, or remove the CDS records.",
    .reference = reference,
};
constexpr Tag mixed_delete{
    .name = "DS16_MIXED_DELETE_CDS",
    .level = Level::error,
    .message = "The CDS set from {addresses} has a deletion request among other records.",
    .why = "It asks the parent both to remove the DS set and to publish one.",
    .remedy = "Remove either the record with algorithm 0 or all the others.",
    .reference = "RFC 8078, section 4",
};
constexpr Tag deletion{
    .name = "DS16_DELETE_CDS",
    .level = Level::info,
    .message = "The CDS record from {addresses} asks the parent to remove the DS set.",
};
constexpr Tag no_dnskey{
    .name = "DS16_CDS_MATCHES_NO_DNSKEY",
    .level = Level::warning,
    .message = "The CDS record with key tag {keytag} from {addresses} matches no key in the DNSKEY set.",
    .identity = "keytag",
    .why = why_breaks,
    .remedy = "Remove the record, unless it announces a key that a rollover will publish later.",
    .reference = reference,
};
constexpr Tag non_zone{
    .name = "DS16_CDS_MATCHES_NON_ZONE_DNSKEY",
    .level = Level::error,
    .message = "The CDS record from {addresses} refers to key {keytag}, which lacks the zone flag.",
    .identity = "keytag",
    .why = why_breaks,
    .remedy = "Make the record from the zone's key-signing key, which has flags 257.",
    .reference = "RFC 4034, section 5.2",
};
constexpr Tag non_sep{
    .name = "DS16_CDS_MATCHES_NON_SEP_DNSKEY",
    .level = Level::notice,
    .message = "The CDS record from {addresses} refers to key {keytag}, which lacks the SEP flag.",
    .identity = "keytag",
    .why = "Validators do not mind, but it may be the zone-signing key by mistake, and some parents refuse it.",
    .remedy = "Check that the record was made from the key-signing key.",
    .reference = "RFC 4034, section 2.1.1",
};
constexpr Tag keys_not_signed_by_it{
    .name = "DS16_DNSKEY_NOT_SIGNED_BY_CDS",
    .level = Level::warning,
    .message = "The DNSKEY set from {addresses} is not signed by key {keytag}, which a CDS record refers to.",
    .identity = "keytag",
    .why = why_breaks,
    .remedy = "Sign the DNSKEY set with that key, or remove the record unless the key is a standby.",
    .reference = reference,
};
constexpr Tag not_signed_by_it{
    .name = "DS16_CDS_NOT_SIGNED_BY_CDS",
    .level = Level::notice,
    .message = "The CDS set from {addresses} is not signed by key {keytag}, which one of its records refers to.",
    .identity = "keytag",
    .why = "Once the parent's DS points only to this key, the parent will no longer accept the set.",
    .remedy = "Sign the CDS set with that key too.",
    .reference = reference,
};
constexpr Tag not_signed{
    .name = "DS16_CDS_UNSIGNED",
    .level = Level::error,
    .message = "The CDS set from {addresses} has no signature.",
    .why = why_refused,
    .remedy = sign_anew,
    .reference = reference,
};
constexpr Tag unknown_signer{
    .name = "DS16_CDS_SIGNED_BY_UNKNOWN_DNSKEY",
    .level = Level::error,
    .message = "The CDS set from {addresses} is signed by key {keytag}, which is not in the DNSKEY set.",
    .identity = "keytag",
    .why = why_refused,
    .remedy = sign_anew,
    .reference = reference,
};
constexpr Tag invalid_signature{
    .name = "DS16_CDS_INVALID_RRSIG",
    .level = Level::error,
    .message =
        "The signature by key {keytag} over the CDS set from {addresses} is wrong or outside its validity period.",
    .identity = "keytag",
    .why = why_refused,
    .remedy = sign_anew,
    .reference = reference,
};

void examine(const Name& zone, const Query& query, const Cds& record, const dnssec::ChildSet& set,
             const dnssec::KeySet& keys, dnssec::GroupedFindings& findings) {
    const auto add = [&](const Tag& tag) { findings.add(tag, query, set.server, {{"keytag", record.keytag}}); };
    const auto is_meant = [&](const Dnskey& key) { return dnssec::points_to(record, zone, key); };
    const auto is_non_zone = [&](const Dnskey& key) { return key.keytag() == record.keytag && !key.is_zone_key(); };
    const auto key = std::find_if(keys.keys.begin(), keys.keys.end(), is_meant);
    if (key == keys.keys.end() || !key->is_zone_key()) {
        // A key without the zone flag can have no valid digest, so it is matched by key tag alone.
        add(std::any_of(keys.keys.begin(), keys.keys.end(), is_non_zone) ? non_zone : no_dnskey);
        return;
    }
    if (!dnssec::bears_signature_of(keys, *key)) add(keys_not_signed_by_it);
    if (!dnssec::bears_signature_of(set, *key)) add(not_signed_by_it);
    if (!key->is_sep()) add(non_sep);
}

Task<> run(Check& check) {
    if (!co_await dnssec::applies(check)) co_return;

    const Query query = dnssec::apex_query(check, RrType::cds);
    dnssec::GroupedFindings findings;
    for (const auto& [set, keys] : co_await dnssec::ask_keyed_child_sets(check, RrType::cds)) {
        auto records = set.rrset.get<Cds>();
        if (std::erase_if(records, dnssec::asks_for_deletion<Cds>) > 0) {
            findings.add(set.rrset.size() > 1 ? mixed_delete : deletion, query, set.server);
        }
        if (!keys) {
            findings.add(without_dnskey, query, set.server);
            continue;
        }
        for (const Cds& record : records) examine(check.zone(), query, record, set, *keys, findings);
        dnssec::tally_signatures(check, query, set, *keys, {&not_signed, &unknown_signer, &invalid_signature},
                                 findings);
    }
    findings.report_addresses(check);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC16",
    .title = "The CDS set is valid",
    .run = run,
    .tags = {&without_dnskey, &mixed_delete, &deletion, &no_dnskey, &non_zone, &non_sep, &keys_not_signed_by_it,
             &not_signed_by_it, &not_signed, &unknown_signer, &invalid_signature},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec16
