// CDNSKEY records must be the zone's keys and be validly signed (RFC 7344, section 4.1).
#include "engine/testcases/dnssec/child_records.hpp"

namespace zonewarden::dnssec17 {
namespace {

constexpr std::string_view why_refused =
    "The parent must refuse CDNSKEY records that it cannot validate, so a key rollover that waits for it stalls.";
constexpr std::string_view why_breaks = "A DS set made from this record alone would break validation of the zone.";
constexpr std::string_view sign_anew = "Sign the CDNSKEY set anew with the key that the parent's DS points to.";
constexpr std::string_view reference = "RFC 7344, section 4.1";

constexpr Tag without_dnskey{
    .name = "DS17_CDNSKEY_WITHOUT_DNSKEY",
    .level = Level::error,
    .message = "There are CDNSKEY records but no DNSKEY records on {addresses}.",
    .why = why_refused,
    .remedy = "Sign the zone, or remove the CDNSKEY records.",
    .reference = reference,
};
constexpr Tag mixed_delete{
    .name = "DS17_MIXED_DELETE_CDNSKEY",
    .level = Level::error,
    .message = "The CDNSKEY set from {addresses} has a deletion request among other records.",
    .why = "It asks the parent both to remove the DS set and to publish one.",
    .remedy = "Remove either the record with algorithm 0 or all the others.",
    .reference = "RFC 8078, section 4",
};
constexpr Tag deletion{
    .name = "DS17_DELETE_CDNSKEY",
    .level = Level::info,
    .message = "The CDNSKEY record from {addresses} asks the parent to remove the DS set.",
};
constexpr Tag no_dnskey{
    .name = "DS17_CDNSKEY_MATCHES_NO_DNSKEY",
    .level = Level::warning,
    .message = "The CDNSKEY record with key tag {keytag} from {addresses} matches no key in the DNSKEY set.",
    .identity = "keytag",
    .why = why_breaks,
    .remedy = "Remove the record, unless it announces a key that a rollover will publish later.",
    .reference = reference,
};
constexpr Tag non_zone{
    .name = "DS17_CDNSKEY_IS_NON_ZONE",
    .level = Level::error,
    .message = "The CDNSKEY record from {addresses} refers to key {keytag}, which lacks the zone flag.",
    .identity = "keytag",
    .why = why_breaks,
    .remedy = "Make the record from the zone's key-signing key, which has flags 257.",
    .reference = "RFC 4034, section 5.2",
};
constexpr Tag non_sep{
    .name = "DS17_CDNSKEY_IS_NON_SEP",
    .level = Level::notice,
    .message = "The CDNSKEY record from {addresses} refers to key {keytag}, which lacks the SEP flag.",
    .identity = "keytag",
    .why = "Validators do not mind, but it may be the zone-signing key by mistake, and some parents refuse it.",
    .remedy = "Check that the record was made from the key-signing key.",
    .reference = "RFC 4034, section 2.1.1",
};
constexpr Tag keys_not_signed_by_it{
    .name = "DS17_DNSKEY_NOT_SIGNED_BY_CDNSKEY",
    .level = Level::warning,
    .message = "The DNSKEY set from {addresses} is not signed by key {keytag}, which a CDNSKEY record refers to.",
    .identity = "keytag",
    .why = why_breaks,
    .remedy = "Sign the DNSKEY set with that key, or remove the record unless the key is a standby.",
    .reference = reference,
};
constexpr Tag not_signed_by_it{
    .name = "DS17_CDNSKEY_NOT_SIGNED_BY_CDNSKEY",
    .level = Level::notice,
    .message = "The CDNSKEY set from {addresses} is not signed by key {keytag}, which one of its records refers to.",
    .identity = "keytag",
    .why = "Once the parent's DS points only to this key, the parent will no longer accept the set.",
    .remedy = "Sign the CDNSKEY set with that key too.",
    .reference = reference,
};
constexpr Tag not_signed{
    .name = "DS17_CDNSKEY_UNSIGNED",
    .level = Level::error,
    .message = "The CDNSKEY set from {addresses} has no signature.",
    .why = why_refused,
    .remedy = sign_anew,
    .reference = reference,
};
constexpr Tag unknown_signer{
    .name = "DS17_CDNSKEY_SIGNED_BY_UNKNOWN_DNSKEY",
    .level = Level::error,
    .message = "The CDNSKEY set from {addresses} is signed by key {keytag}, which is not in the DNSKEY set.",
    .identity = "keytag",
    .why = why_refused,
    .remedy = sign_anew,
    .reference = reference,
};
constexpr Tag invalid_signature{
    .name = "DS17_CDNSKEY_INVALID_RRSIG",
    .level = Level::error,
    .message =
        "The signature by key {keytag} over the CDNSKEY set from {addresses} is wrong or outside its validity period.",
    .identity = "keytag",
    .why = why_refused,
    .remedy = sign_anew,
    .reference = reference,
};

void examine(const Query& query, const Dnskey& key, const dnssec::ChildSet& set, const dnssec::KeySet& keys,
             dnssec::GroupedFindings& findings) {
    const auto add = [&](const Tag& tag) { findings.add(tag, query, set.server, {{"keytag", key.keytag()}}); };
    if (!key.is_zone_key()) {
        add(non_zone);
        return;
    }
    if (!key.is_sep()) add(non_sep);
    if (!contains(keys.keys, key)) {
        add(no_dnskey);
        return;
    }
    if (!dnssec::bears_signature_of(keys, key)) add(keys_not_signed_by_it);
    if (!dnssec::bears_signature_of(set, key)) add(not_signed_by_it);
}

Task<> run(Check& check) {
    if (!co_await dnssec::applies(check)) co_return;

    const Query query = dnssec::apex_query(check, RrType::cdnskey);
    dnssec::GroupedFindings findings;
    for (const auto& [set, keys] : co_await dnssec::ask_keyed_child_sets(check, RrType::cdnskey)) {
        auto records = set.rrset.get<Cdnskey>();
        if (std::erase_if(records, dnssec::asks_for_deletion<Cdnskey>) > 0) {
            findings.add(set.rrset.size() > 1 ? mixed_delete : deletion, query, set.server);
        }
        if (!keys) {
            findings.add(without_dnskey, query, set.server);
            continue;
        }
        for (const Cdnskey& record : records) examine(query, record, set, *keys, findings);
        dnssec::tally_signatures(check, query, set, *keys, {&not_signed, &unknown_signer, &invalid_signature},
                                 findings);
    }
    findings.report_addresses(check);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC17",
    .title = "The CDNSKEY set is valid",
    .run = run,
    .tags = {&without_dnskey, &mixed_delete, &deletion, &no_dnskey, &non_zone, &non_sep, &keys_not_signed_by_it,
             &not_signed_by_it, &not_signed, &unknown_signer, &invalid_signature},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec17
