// CDNSKEY records must be the zone's keys and be validly signed (RFC 7344, section 4.1).
#include "engine/check/explanation.hpp"
#include "engine/testcases/dnssec/child_set_validity.hpp"

namespace zonewarden::dnssec17 {
namespace {

using namespace dnssec::child_set;

constexpr Tag without_dnskey = explained("DS17_CDNSKEY_WITHOUT_DNSKEY", Level::error, on_unsigned_zone,
                                         "There are CDNSKEY records but no DNSKEY records on {addresses}.");
constexpr Tag mixed_delete = explained("DS17_MIXED_DELETE_CDNSKEY", Level::error, on_mixed_deletion,
                                       "The CDNSKEY set from {addresses} has a deletion request among other records.");
constexpr Tag deletion{
    .name = "DS17_DELETE_CDNSKEY",
    .level = Level::info,
    .message = "The CDNSKEY record from {addresses} asks the parent to remove the DS set.",
};
constexpr Tag no_dnskey =
    explained("DS17_CDNSKEY_MATCHES_NO_DNSKEY", Level::warning, on_absent_key,
              "The CDNSKEY record with key tag {keytag} from {addresses} matches no key in the DNSKEY set.", "keytag");
constexpr Tag non_zone =
    explained("DS17_CDNSKEY_IS_NON_ZONE", Level::error, on_non_zone_key,
              "The CDNSKEY record from {addresses} refers to key {keytag}, which lacks the zone flag.", "keytag");
constexpr Tag non_sep = as_advice(
    explained("DS17_CDNSKEY_IS_NON_SEP", Level::notice, on_non_sep_key,
              "The CDNSKEY record from {addresses} refers to key {keytag}, which lacks the SEP flag.", "keytag"));
constexpr Tag keys_not_signed_by_it = explained(
    "DS17_DNSKEY_NOT_SIGNED_BY_CDNSKEY", Level::warning, on_keys_not_signed_by_it,
    "The DNSKEY set from {addresses} is not signed by key {keytag}, which a CDNSKEY record refers to.", "keytag");
constexpr Tag not_signed_by_it = explained(
    "DS17_CDNSKEY_NOT_SIGNED_BY_CDNSKEY", Level::notice, on_set_not_signed_by_it,
    "The CDNSKEY set from {addresses} is not signed by key {keytag}, which one of its records refers to.", "keytag");
constexpr Tag not_signed = explained("DS17_CDNSKEY_UNSIGNED", Level::error, on_invalid_set,
                                     "The CDNSKEY set from {addresses} has no signature.");
constexpr Tag unknown_signer =
    explained("DS17_CDNSKEY_SIGNED_BY_UNKNOWN_DNSKEY", Level::error, on_invalid_set,
              "The CDNSKEY set from {addresses} is signed by key {keytag}, which is not in the DNSKEY set.", "keytag");
constexpr Tag invalid_signature = explained(
    "DS17_CDNSKEY_INVALID_RRSIG", Level::error, on_invalid_set,
    "The signature by key {keytag} over the CDNSKEY set from {addresses} is wrong or outside its validity period.",
    "keytag");

void judge(const Query& query, const Dnskey& key, const dnssec::ChildSet& set, const dnssec::KeySet& keys,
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
    return examine_sets<Cdnskey>(
        check, {without_dnskey, mixed_delete, deletion, not_signed, unknown_signer, invalid_signature}, judge);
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
