// CDS and CDNSKEY records must be signed by a key that the parent already trusts (RFC 7344, section 4.1).
#include "engine/check/explanation.hpp"
#include "engine/testcases/dnssec/child_records.hpp"

namespace zonewarden::dnssec18 {
namespace {

constexpr Explanation on_untrusted_signer{
    "The parent accepts a request for new DS records only from a key that its present DS set points to, so a key "
    "rollover that waits for it stalls.",
    "Sign the set with the key-signing key, not only with the zone-signing key.", "RFC 7344, section 4.1"};
constexpr Tag cds_untrusted =
    explained("DS18_NO_MATCH_CDS_RRSIG_DS", Level::error, on_untrusted_signer,
              "The CDS set from {addresses} is not signed by any key that a DS record points to.");
constexpr Tag cdnskey_untrusted =
    explained("DS18_NO_MATCH_CDNSKEY_RRSIG_DS", Level::error, on_untrusted_signer,
              "The CDNSKEY set from {addresses} is not signed by any key that a DS record points to.");

bool is_trusted(const Name& zone, const dnssec::KeyedChildSet& keyed, const std::vector<Ds>& ds_records) {
    if (!keyed.keys) return false;
    for (const Dnskey& key : keyed.keys->keys) {
        if (!dnssec::bears_signature_of(keyed.set, key)) continue;
        const auto points_to_key = [&](const Ds& ds) { return dnssec::points_to(ds, zone, key); };
        if (std::any_of(ds_records.begin(), ds_records.end(), points_to_key)) return true;
    }
    return false;
}

Task<> examine(Check& check, RrType type, const std::vector<Ds>& ds_records) {
    const auto sets = co_await dnssec::ask_keyed_child_sets(check, type);
    if (sets.empty() || (co_await dnssec::ask_keys(check)).with_keys.empty()) co_return;

    Servers untrusted;
    for (const auto& keyed : sets) {
        if (!is_trusted(check.zone(), keyed, ds_records)) untrusted.push_back(keyed.set.server);
    }
    check.report_addresses(type == RrType::cds ? cds_untrusted : cdnskey_untrusted, dnssec::apex_query(check, type),
                           untrusted);
}

Task<> run(Check& check) {
    if (!co_await dnssec::applies(check)) co_return;

    const dnssec::DsAnswers& parent = co_await dnssec::ask_ds(check);
    if (parent.unknown()) co_return check.skip();
    const std::vector<Ds> ds_records = parent.records();
    if (ds_records.empty()) co_return check.not_applicable();

    const std::array types{RrType::cds, RrType::cdnskey};
    co_await when_all(types, [&](RrType type) { return examine(check, type, ds_records); });
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC18",
    .title = "The DS set vouches for CDS and CDNSKEY",
    .run = run,
    .tags = {&cds_untrusted, &cdnskey_untrusted},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec18
