// A DS record must point to a key of the zone, and that key must sign the DNSKEY set (RFC 4035, section 5.2).
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/registry.hpp"
#include "engine/testcases/dnssec/signatures.hpp"

namespace zonewarden::dnssec02 {
namespace {

using namespace dnssec;

constexpr std::string_view reference = "RFC 4035, section 5.2";

constexpr Explanation on_spare_ds{
    "Resolvers cannot use this DS record. That is harmless while another one works, as during a rollover.",
    "If the key was removed by mistake, publish it again. Remove the DS record only if another one works and this key "
    "is not about to come into use.",
    reference};
constexpr Explanation on_idle_key{
    "Resolvers cannot use this DS record. That is harmless while another one works, as during a rollover.",
    "Sign the DNSKEY set with this key, unless it is a standby key or is being retired.", reference};
constexpr Explanation on_wrong_ds{
    "Resolvers cannot use this DS record. Unless another one works, they reject the whole zone.",
    "Compute the DS record from the published key again, and replace the one at the registrar.", reference};
constexpr Explanation on_broken_chain{
    "Nothing links the parent to the zone's keys, so validating resolvers reject the whole zone.",
    "Publish the key that the DS record names and sign the DNSKEY set with it, or register the DS record of the key "
    "that signs it now.",
    reference};
constexpr Explanation on_unsigned_keys{
    "Nothing links the parent to the zone's keys, so validating resolvers reject the whole zone.",
    "Sign the DNSKEY set again with the key that the DS record names. The DS record itself need not change.",
    reference};
constexpr Explanation on_not_zone_key{"Resolvers must not check signatures with a key that lacks the Zone Key flag.",
                                      "Make a key with flags 257, sign with it and register its DS record.",
                                      "RFC 4034, sections 2.1.1 and 5.2"};
constexpr Explanation on_not_sep{"Signers replace keys without the SEP flag on their own, without telling the parent.",
                                 "Register the DS record of the key-signing key, which has flags 257.",
                                 "RFC 4034, section 2.1.1"};

constexpr Tag no_key_for_ds =
    explained("DS02_NO_DNSKEY_FOR_DS", Level::warning, on_spare_ds,
              "A DS record names key {keytag}, which is not in the DNSKEY set from {addresses}.", "keytag");
constexpr Tag ds_mismatch = explained(
    "DS02_NO_MATCH_DS_DNSKEY", Level::error, on_wrong_ds,
    "The digest or algorithm of a DS record does not fit key {keytag} in the DNSKEY set from {addresses}.", "keytag");
constexpr Tag not_zone_key = explained(
    "DS02_DNSKEY_NOT_FOR_ZONE_SIGNING", Level::error, on_not_zone_key,
    "A DS record names key {keytag}, which lacks the Zone Key flag in the DNSKEY set from {addresses}.", "keytag");
constexpr Tag not_sep = as_advice(explained(
    "DS02_DNSKEY_NOT_SEP", Level::notice, on_not_sep,
    "A DS record names key {keytag}, which lacks the SEP flag in the DNSKEY set from {addresses}.", "keytag"));
constexpr Tag key_does_not_sign =
    explained("DS02_NO_MATCHING_DNSKEY_RRSIG", Level::warning, on_idle_key,
              "A DS record names key {keytag}, which has not signed the DNSKEY set from {addresses}.", "keytag");
constexpr Tag unsupported = explained("DS02_ALGO_NOT_SUPPORTED_BY_ZM", Level::notice, on_unsupported_algorithm,
                                      "Key {keytag} signs the DNSKEY set from {addresses} with algorithm {algo_num} "
                                      "({algo_mnemo}), which cannot be checked.",
                                      "keytag algo_num");
constexpr Tag bad_signature = explained(
    "DS02_RRSIG_NOT_VALID_BY_DNSKEY", Level::error, on_bad_signature,
    "A DS record names key {keytag}, whose signature over the DNSKEY set from {addresses} is not valid.", "keytag");
constexpr Tag no_key_for_any_ds = explained("DS02_NO_VALID_DNSKEY_FOR_ANY_DS", Level::error, on_broken_chain,
                                            "No DS record names a usable key in the DNSKEY set from {addresses}.");
constexpr Tag not_signed_by_any_ds =
    explained("DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS", Level::error, on_unsigned_keys,
              "The DNSKEY set from {addresses} has no valid signature by a key that a DS record names.");

// The keys that a DS record may refer to, of those that share its tag. Several remain if the digest does not decide.
std::vector<Dnskey> candidates_for(const Ds& ds, const Name& zone, const std::vector<Dnskey>& namesakes) {
    for (const Dnskey& key : namesakes) {
        if (ds_matches(ds, zone, key)) return {key};
    }
    return namesakes;
}

class Examiner {
public:
    Examiner(Check& check, const Query& query) : check_(check), query_(query) {}

    void examine(const KeySet& set, const std::vector<Ds>& ds_records) {
        const auto named = named_keys(set, ds_records);
        bool linked = false;
        std::vector<std::uint16_t> failing;
        for (const auto& [keytag, keys] : named) linked |= signs(set, keytag, keys, failing);
        for (const std::uint16_t keytag : failing) {
            faults_.add(bad_signature, query_, set.server, {{"keytag", keytag}},
                        linked ? Level::warning : Level::critical);
        }
        if (named.empty()) {
            without_key_.push_back(set.server);
        } else if (!linked) {
            without_signature_.push_back(set.server);
        }
    }

    void report() {
        faults_.report_addresses(check_);
        check_.report_addresses(no_key_for_any_ds, query_, without_key_);
        if (without_key_.empty()) check_.report_addresses(not_signed_by_any_ds, query_, without_signature_);
    }

private:
    void add(const Tag& tag, const KeySet& set, std::uint16_t keytag) {
        faults_.add(tag, query_, set.server, {{"keytag", keytag}});
    }

    std::map<std::uint16_t, std::vector<Dnskey>> named_keys(const KeySet& set, const std::vector<Ds>& ds_records) {
        const KeysByTag keys(set.keys);
        std::map<std::uint16_t, std::vector<Dnskey>> named;
        for (const Ds& ds : ds_records) {
            auto candidates = candidates_for(ds, check_.zone(), keys[ds.keytag]);
            if (candidates.empty()) {
                add(no_key_for_ds, set, ds.keytag);
                continue;
            }
            if (can_check_digest(ds.digest_type) && !ds_matches(ds, check_.zone(), candidates.front())) {
                add(ds_mismatch, set, ds.keytag);
            }
            std::erase_if(candidates, [](const Dnskey& key) { return !key.is_zone_key(); });
            if (candidates.empty()) {
                add(not_zone_key, set, ds.keytag);
                continue;
            }
            if (std::none_of(candidates.begin(), candidates.end(), [](const Dnskey& key) { return key.is_sep(); })) {
                add(not_sep, set, ds.keytag);
            }
            auto& all = named[ds.keytag];
            all.insert(all.end(), candidates.begin(), candidates.end());
            sort_unique(all);
        }
        return named;
    }

    // A signature whose algorithm is not supported counts as valid, and is reported as unsupported.
    // If the key has only invalid signatures, its tag is added to `failing`.
    bool signs(const KeySet& set, std::uint16_t keytag, const std::vector<Dnskey>& keys,
               std::vector<std::uint16_t>& failing) {
        bool failed = false;
        const Rrsig* unchecked = nullptr;
        for (const Rrsig& signature : set.signatures) {
            if (signature.keytag != keytag) continue;
            const Verdict verdict = check_.verifier().verify(set.rrset, signature, check_.zone(), keys);
            if (verdict == Verdict::valid) return true;
            const auto same_algorithm = [&](const Dnskey& key) { return key.algorithm == signature.algorithm; };
            if (verdict == Verdict::unsupported_algorithm && std::any_of(keys.begin(), keys.end(), same_algorithm)) {
                unchecked = &signature;
            }
            failed = true;
        }
        if (unchecked != nullptr) {
            faults_.add(unsupported, query_, set.server, algorithm_arguments(keytag, unchecked->algorithm));
            return true;
        }
        if (failed) {
            failing.push_back(keytag);
        } else {
            add(key_does_not_sign, set, keytag);
        }
        return false;
    }

    Check& check_;
    const Query& query_;
    GroupedFindings faults_;
    Servers without_key_;
    Servers without_signature_;
};

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const DsAnswers& parent = co_await ask_ds(check);
    if (parent.unknown()) check.skip();
    const std::vector<Ds> ds_records = parent.records();
    if (ds_records.empty()) co_return;

    const Query query = apex_query(check, RrType::dnskey);
    const KeyAnswers& zone = co_await ask_keys(check);
    Examiner examiner(check, query);
    for (const KeySet& set : zone.with_keys) {
        if (echoes_dnssec_ok(*set.reply)) examiner.examine(set, ds_records);
    }
    examiner.report();
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC02",
    .title = "A DS record matches a key that signs the DNSKEY set",
    .run = run,
    .tags = {&no_key_for_ds, &ds_mismatch, &not_zone_key, &not_sep, &key_does_not_sign, &unsupported, &bad_signature,
             &no_key_for_any_ds, &not_signed_by_any_ds},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec02
