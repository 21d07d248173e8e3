// CDS records must refer to the zone's keys and be validly signed (RFC 7344, section 4.1).
#include "engine/check/explanation.hpp"
#include "engine/testcases/dnssec/child_set_validity.hpp"

namespace zonewarden::dnssec16 {
namespace {

using namespace dnssec::child_set;

constexpr Tag without_dnskey = explained("DS16_CDS_WITHOUT_DNSKEY", Level::error, on_unsigned_zone,
                                         "There are CDS records but no DNSKEY records on {addresses}.");
constexpr Tag mixed_delete = explained("DS16_MIXED_DELETE_CDS", Level::error, on_mixed_deletion,
                                       "The CDS set from {addresses} has a deletion request among other records.");
constexpr Tag deletion{
    .name = "DS16_DELETE_CDS",
    .level = Level::info,
    .message = "The CDS record from {addresses} asks the parent to remove the DS set.",
};
constexpr Tag no_dnskey =
    explained("DS16_CDS_MATCHES_NO_DNSKEY", Level::warning, on_absent_key,
              "The CDS record with key tag {keytag} from {addresses} matches no key in the DNSKEY set.", "keytag");
constexpr Tag non_zone =
    explained("DS16_CDS_MATCHES_NON_ZONE_DNSKEY", Level::error, on_non_zone_key,
              "The CDS record from {addresses} refers to key {keytag}, which lacks the zone flag.", "keytag");
constexpr Tag non_sep =
    as_advice(explained("DS16_CDS_MATCHES_NON_SEP_DNSKEY", Level::notice, on_non_sep_key,
                        "The CDS record from {addresses} refers to key {keytag}, which lacks the SEP flag.", "keytag"));
constexpr Tag keys_not_signed_by_it =
    explained("DS16_DNSKEY_NOT_SIGNED_BY_CDS", Level::warning, on_keys_not_signed_by_it,
              "The DNSKEY set from {addresses} is not signed by key {keytag}, which a CDS record refers to.", "keytag");
constexpr Tag not_signed_by_it = explained(
    "DS16_CDS_NOT_SIGNED_BY_CDS", Level::notice, on_set_not_signed_by_it,
    "The CDS set from {addresses} is not signed by key {keytag}, which one of its records refers to.", "keytag");
constexpr Tag not_signed =
    explained("DS16_CDS_UNSIGNED", Level::error, on_invalid_set, "The CDS set from {addresses} has no signature.");
constexpr Tag unknown_signer =
    explained("DS16_CDS_SIGNED_BY_UNKNOWN_DNSKEY", Level::error, on_invalid_set,
              "The CDS set from {addresses} is signed by key {keytag}, which is not in the DNSKEY set.", "keytag");
constexpr Tag invalid_signature = explained(
    "DS16_CDS_INVALID_RRSIG", Level::error, on_invalid_set,
    "The signature by key {keytag} over the CDS set from {addresses} is wrong or outside its validity period.",
    "keytag");

void judge(const Query& query, const Cds& record, const dnssec::ChildSet& set, const dnssec::KeySet& keys,
           dnssec::GroupedFindings& findings) {
    const auto add = [&](const Tag& tag) { findings.add(tag, query, set.server, {{"keytag", record.keytag}}); };
    const auto is_meant = [&](const Dnskey& key) { return dnssec::points_to(record, query.name, key); };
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
    return examine_sets<Cds>(
        check, {without_dnskey, mixed_delete, deletion, not_signed, unknown_signer, invalid_signature}, judge);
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
