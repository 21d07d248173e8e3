#include "engine/check/check.hpp"
#include "engine/testcases/content/content.hpp"
#include "engine/validate/rrset.hpp"

namespace zonewarden::content01 {
namespace {

constexpr Tag ds_mismatch{
    .name = "C01_DS_MISMATCH",
    .level = Level::error,
    .message =
        "No key that signs the zone's DNSKEY RRset matches one of the given DS records, with key tags {keytags}.",
    .why = "With these DS records at the parent, validating resolvers would reject the whole zone.",
    .remedy = "Sign the zone with the key that the DS record names, or give the right DS record.",
    .reference = "RFC 4035, section 5.2",
};
constexpr Tag keys_missing{
    .name = "C01_KEYS_MISSING",
    .level = Level::error,
    .message = "The zone has no DNSKEY record, but it has signatures ({count} in all): {examples}.",
    .why = "No signature can be verified. If the parent has a DS record, validating resolvers reject the whole zone.",
    .remedy = "Publish the keys, or remove the signatures if the zone is meant to be unsigned.",
    .reference = "RFC 4035, section 2.1",
};
constexpr Tag signature_missing{
    .name = "C01_SIGNATURE_MISSING",
    .level = Level::error,
    .message = "RRsets have no signature ({count} in all): {examples}.",
    .why = "Validating resolvers answer SERVFAIL for these records.",
    .remedy = "Sign the zone again, and check that nothing edits it after signing.",
    .reference = "RFC 4035, section 2.2",
};
constexpr Tag signature_invalid{
    .name = "C01_SIGNATURE_INVALID",
    .level = Level::error,
    .message = "RRsets have no signature that verifies with one of the zone's keys ({count} in all): {examples}.",
    .why = "Validating resolvers answer SERVFAIL for these records.",
    .remedy = "Sign the zone again, and check that nothing edits it after signing.",
    .reference = "RFC 4035, section 5.3",
};
constexpr Tag signature_expired{
    .name = "C01_SIGNATURE_EXPIRED",
    .level = Level::error,
    .message = "RRsets have expired signatures, the first since {expiration} ({count} in all): {examples}.",
    .why = "Validating resolvers answer SERVFAIL for these records.",
    .remedy = "Sign the zone again, and find out why the signer did not renew these signatures.",
    .reference = "RFC 4035, section 5.3.1",
};
constexpr Tag signature_not_yet_valid{
    .name = "C01_SIGNATURE_NOT_YET_VALID",
    .level = Level::error,
    .message = "RRsets have signatures that are not valid yet ({count} in all): {examples}.",
    .why = "Validating resolvers answer SERVFAIL for these records.",
    .remedy = "Correct the signer's clock, and sign the zone again.",
    .reference = "RFC 4035, section 5.3.1",
};
constexpr Tag signature_expiring{
    .name = "C01_SIGNATURE_EXPIRING",
    .level = Level::warning,
    .message = "RRsets have signatures that expire soon, the first at {expiration} ({count} in all): {examples}.",
    .why =
        "Less than a day, and less than a quarter of their validity period, is left. A working signer would have "
        "renewed them by now.",
    .remedy = "Check that the signer runs and that its output is published.",
    .reference = "RFC 6781, section 4.4.2",
    .nature = Nature::forewarning,
};
constexpr Tag extra_signature_invalid{
    .name = "C01_EXTRA_SIGNATURE_INVALID",
    .level = Level::warning,
    .message = "RRsets have a signature that does not verify, beside one that does ({count} in all): {examples}.",
    .why =
        "One valid signature is enough, but the records fail for a resolver that relies on the other key, or once "
        "the working key is withdrawn.",
    .remedy = "Sign the zone again, and check that nothing edits it after signing.",
    .reference = "RFC 6840, section 5.11",
};
constexpr Tag algorithm_missing{
    .name = "C01_ALGORITHM_MISSING",
    .level = Level::warning,
    .message = "RRsets are not signed with every algorithm of the DNSKEY RRset ({count} in all): {examples}.",
    .why = "A resolver that supports only the missing algorithm may reject these records.",
    .remedy = "Sign with each algorithm, or remove the keys of the one that is not in use.",
    .reference = "RFC 4035, section 2.2",
};
constexpr Tag stray_signature{
    .name = "C01_STRAY_SIGNATURE",
    .level = Level::warning,
    .message =
        "Signatures cover an RRset that does not exist, or one that is not the zone's to sign ({count} in all): "
        "{examples}.",
    .why = "Records were lost after signing, or the signer signs glue or a delegation's NS records.",
    .remedy = "Sign the zone again, and check that nothing edits it after signing.",
    .reference = "RFC 4035, section 2.2",
};
constexpr Tag algorithm_unsupported{
    .name = "C01_ALGORITHM_UNSUPPORTED",
    .level = Level::notice,
    .message = "RRsets are signed only with algorithms that cannot be verified here ({count} in all): {examples}.",
    .why = "These signatures were not checked, and most resolvers treat such a zone as unsigned.",
    .remedy = "Roll over to algorithm 13 (ECDSAP256SHA256).",
    .reference = "RFC 8624, section 3.1",
};
constexpr Tag verified{
    .name = "C01_SIGNATURES_VALID",
    .level = Level::info,
    .message = "All {count} signatures are valid; the first RRset expires at {expiration}.",
};

void compare_with_given_ds(Check& check, const ContentSummary& summary) {
    Value::Numbers keytags;
    for (const Ds& ds : dnssec::usable_ds(check.options().given_ds)) {
        for (const Dnskey& key : summary.key_signing_keys) {
            if (ds_matches(ds, check.zone(), key)) return;
        }
        keytags.push_back(ds.keytag);
    }
    if (!keytags.empty()) check.report(ds_mismatch, {{"keytags", keytags}});
}

Task<> run(Check& check) {
    const auto summary = content::summary_for(check);
    if (!summary) co_return;
    compare_with_given_ds(check, *summary);
    const bool at_fault = content::report_faults(check, *summary,
                                                 {{ZoneFault::keys_missing, &keys_missing},
                                                  {ZoneFault::signature_missing, &signature_missing},
                                                  {ZoneFault::signature_invalid, &signature_invalid},
                                                  {ZoneFault::signature_expired, &signature_expired},
                                                  {ZoneFault::signature_not_yet_valid, &signature_not_yet_valid},
                                                  {ZoneFault::signature_expiring, &signature_expiring},
                                                  {ZoneFault::extra_signature_invalid, &extra_signature_invalid},
                                                  {ZoneFault::algorithm_missing, &algorithm_missing},
                                                  {ZoneFault::stray_signature, &stray_signature},
                                                  {ZoneFault::algorithm_unsupported, &algorithm_unsupported}});
    if (!at_fault && summary->earliest_expiry) {
        check.report(verified, {{"count", summary->valid_signatures}, {"expiration", *summary->earliest_expiry}});
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Content01",
    .title = "Every signature in the zone is valid",
    .run = run,
    .tags = {&ds_mismatch, &keys_missing, &signature_missing, &signature_invalid, &signature_expired,
             &signature_not_yet_valid, &signature_expiring, &extra_signature_invalid, &algorithm_missing,
             &stray_signature, &algorithm_unsupported, &verified},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::content01
