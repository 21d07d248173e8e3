#pragma once

#include "engine/check/explanation.hpp"
#include "engine/testcases/dnssec/child_records.hpp"
#include "engine/testcases/dnssec/signatures.hpp"

// DNSSEC16 and DNSSEC17 are the same examination, of the CDS set and of the CDNSKEY set.
namespace zonewarden::dnssec::child_set {

inline constexpr std::string_view why_refused =
    "The parent must refuse records that it cannot validate, so a key rollover that waits for it stalls.";
inline constexpr std::string_view why_breaks =
    "A DS set made from this record alone would break validation of the zone.";
inline constexpr std::string_view reference = "RFC 7344, section 4.1";

inline constexpr Explanation on_unsigned_zone{why_refused, "Sign the zone, or remove these records.", reference};
inline constexpr Explanation on_mixed_deletion{"It asks the parent both to remove the DS set and to publish one.",
                                               "Remove either the record with algorithm 0 or all the others.",
                                               "RFC 8078, section 4"};
inline constexpr Explanation on_absent_key{
    why_breaks, "Remove the record, unless it announces a key that a rollover will publish later.", reference};
inline constexpr Explanation on_non_zone_key{
    why_breaks, "Make the record from the zone's key-signing key, which has flags 257.", "RFC 4034, section 5.2"};
inline constexpr Explanation on_non_sep_key{
    "Validators do not mind, but it may be the zone-signing key by mistake, and some parents refuse it.",
    "Check that the record was made from the key-signing key.", "RFC 4034, section 2.1.1"};
inline constexpr Explanation on_keys_not_signed_by_it{
    why_breaks, "Sign the DNSKEY set with that key, or remove the record unless the key is a standby.", reference};
inline constexpr Explanation on_set_not_signed_by_it{
    "Once the parent's DS points only to this key, the parent will no longer accept the set.",
    "Sign the set with that key too.", reference};
inline constexpr Explanation on_invalid_set{
    why_refused, "Sign the set again with the key that the parent's DS points to.", reference};

// The tags about a set as a whole.
struct Tags {
    const Tag& without_dnskey;
    const Tag& mixed_delete;
    const Tag& deletion;
    const Tag& not_signed;
    const Tag& unknown_signer;
    const Tag& invalid_signature;
};

inline void judge_signatures(Check& check, const Query& query, const ChildSet& set, const KeySet& keys,
                             const Tags& tags, GroupedFindings& findings) {
    if (set.signatures.empty()) findings.add(tags.not_signed, query, set.server);
    const bool has_spares = set.signatures.size() > 1 && lasting_signature(check, set, keys.keys) != nullptr;
    const Level at_most = has_spares ? spare_signature_level : Level::critical;
    for (const Rrsig& signature : set.signatures) {
        if (has_spares && has_unpublished_algorithm(signature, keys.keys)) continue;
        const auto has_tag = [&](const Dnskey& key) { return key.keytag() == signature.keytag; };
        if (std::none_of(keys.keys.begin(), keys.keys.end(), has_tag)) {
            findings.add(tags.unknown_signer, query, set.server, {{"keytag", signature.keytag}}, at_most);
            continue;
        }
        const Verdict verdict = check.verifier().verify(set.rrset, signature, check.zone(), keys.keys);
        if (verdict != Verdict::valid && verdict != Verdict::unsupported_algorithm) {
            findings.add(tags.invalid_signature, query, set.server, {{"keytag", signature.keytag}}, at_most);
        }
    }
}

// Calls `judge_record` for each Cds or Cdnskey record that is not a deletion request.
template <class Data, class Judge>
Task<> examine_sets(Check& check, Tags tags, Judge judge_record) {
    if (!co_await applies(check)) co_return;

    const Query query = apex_query(check, Data::type);
    GroupedFindings findings;
    for (const auto& [set, keys] : co_await ask_keyed_child_sets(check, Data::type)) {
        auto records = set.rrset.template get<Data>();
        if (std::erase_if(records, asks_for_deletion<Data>) > 0) {
            findings.add(set.rrset.size() > 1 ? tags.mixed_delete : tags.deletion, query, set.server);
        }
        if (!keys) {
            findings.add(tags.without_dnskey, query, set.server);
            continue;
        }
        for (const Data& record : records) judge_record(query, record, set, *keys, findings);
        judge_signatures(check, query, set, *keys, tags, findings);
    }
    findings.report_addresses(check);
}

}  // namespace zonewarden::dnssec::child_set
