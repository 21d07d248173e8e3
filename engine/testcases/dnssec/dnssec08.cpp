// The DNSKEY set must have valid signatures by its own keys (RFC 4035, section 2.2).
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/signatures.hpp"

namespace zonewarden::dnssec08 {
namespace {

using namespace dnssec;

constexpr Tag missing = explained("DS08_MISSING_RRSIG_IN_RESPONSE", Level::error, on_missing_signature,
                                  "The DNSKEY set from {addresses} has no signature.");
constexpr Tag not_yet_valid =
    explained("DS08_DNSKEY_RRSIG_NOT_YET_VALID", Level::error, on_future_signature,
              "The signature by key {keytag} over the DNSKEY set from {addresses} is dated in the future.", "keytag");
constexpr Tag expired =
    explained("DS08_DNSKEY_RRSIG_EXPIRED", Level::error, on_expired_signature,
              "The signature by key {keytag} over the DNSKEY set from {addresses} has expired.", "keytag");
constexpr Tag unsupported =
    explained("DS08_ALGO_NOT_SUPPORTED_BY_ZM", Level::notice, on_unsupported_algorithm,
              "The signature by key {keytag} over the DNSKEY set from {addresses} has algorithm "
              "{algo_num} ({algo_mnemo}), which cannot be checked.",
              "keytag algo_num");
constexpr Tag no_key = explained(
    "DS08_NO_MATCHING_DNSKEY", Level::error, on_unknown_key,
    "The DNSKEY set from {addresses} is signed by key {keytag}, which the zone does not publish there.", "keytag");
constexpr Tag bogus =
    explained("DS08_RRSIG_NOT_VALID_BY_DNSKEY", Level::error, on_bad_signature,
              "The signature by key {keytag} over the DNSKEY set from {addresses} does not verify.", "keytag");
constexpr VerdictTags signature_tags{&missing, &not_yet_valid, &expired, &unsupported, &no_key, &bogus};

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const Query query = apex_query(check, RrType::dnskey);
    const KeyAnswers& zone = co_await ask_keys(check);
    GroupedFindings faults;
    for (const KeySet& set : zone.with_keys) tally_signatures(check, faults, signature_tags, query, set, set);
    faults.report_addresses(check);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC08",
    .title = "The DNSKEY set has valid signatures",
    .run = run,
    .tags = {&missing, &not_yet_valid, &expired, &unsupported, &no_key, &bogus},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec08
