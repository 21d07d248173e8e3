// The SOA record must have valid signatures by the zone's keys (RFC 4035, section 2.2).
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/signatures.hpp"

namespace zonewarden::dnssec09 {
namespace {

using namespace dnssec;

constexpr Tag missing = explained("DS09_MISSING_RRSIG_IN_RESPONSE", Level::error, on_missing_signature,
                                  "The SOA record from {addresses} has no signature.");
constexpr Tag not_yet_valid =
    explained("DS09_SOA_RRSIG_NOT_YET_VALID", Level::error, on_future_signature,
              "The signature by key {keytag} over the SOA record from {addresses} is dated in the future.", "keytag");
constexpr Tag expired =
    explained("DS09_SOA_RRSIG_EXPIRED", Level::error, on_expired_signature,
              "The signature by key {keytag} over the SOA record from {addresses} has expired.", "keytag");
constexpr Tag unsupported =
    explained("DS09_ALGO_NOT_SUPPORTED_BY_ZM", Level::notice, on_unsupported_algorithm,
              "The signature by key {keytag} over the SOA record from {addresses} has algorithm "
              "{algo_num} ({algo_mnemo}), which cannot be checked.",
              "keytag algo_num");
constexpr Tag no_key = explained(
    "DS09_NO_MATCHING_DNSKEY", Level::error, on_unknown_key,
    "The SOA record from {addresses} is signed by key {keytag}, which the zone does not publish there.", "keytag");
constexpr Tag bogus =
    explained("DS09_RRSIG_NOT_VALID_BY_DNSKEY", Level::error, on_bad_signature,
              "The signature by key {keytag} over the SOA record from {addresses} does not verify.", "keytag");
constexpr VerdictTags signature_tags{&missing, &not_yet_valid, &expired, &unsupported, &no_key, &bogus};

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const Query query = apex_query(check, RrType::soa);
    const KeyAnswers& zone = co_await ask_keys(check);
    GroupedFindings faults;
    co_await when_all(zone.with_keys, [&](const KeySet& keys) -> Task<> {
        const SignedSet soa = answer_set(co_await check.ask(keys.server, query), query);
        if (!soa.rrset.empty()) tally_signatures(check, faults, signature_tags, query, soa, keys);
    });
    faults.report_addresses(check);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC09",
    .title = "The SOA record has valid signatures",
    .run = run,
    .tags = {&missing, &not_yet_valid, &expired, &unsupported, &no_key, &bogus},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec09
