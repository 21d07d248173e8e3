// The parent must have a valid signature over the zone's DS records (RFC 4035, section 2.4).
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/signatures.hpp"

namespace zonewarden::dnssec21 {
namespace {

using namespace dnssec;

constexpr Explanation on_parent{
    "Validating resolvers reject a zone whose DS records they cannot verify, however well the zone itself is signed.",
    "Nothing in this zone can fix it. Tell the registry, or whoever runs the parent zone.",
    "RFC 4035, sections 2.4 and 5.2"};

constexpr Tag no_parent{
    .name = "DS21_NO_PARENT_ZONE",
    .level = Level::debug,
    .message = "There is no parent zone to ask for the DS records of {zone}.",
};
constexpr Tag verified{
    .name = "DS21_DS_RRSIG_VERIFIED",
    .level = Level::info,
    .message = "The DS set from {addresses} has a valid signature by the parent's key {keytag}.",
    .identity = "keytag",
};
constexpr Tag parent_keys_missing =
    explained("DS21_PARENT_DNSKEY_MISSING", Level::warning, on_parent,
              "The DNSKEY query for the parent zone {parent_zone} got no keys from {addresses}.", "parent_zone");
constexpr Tag missing =
    explained("DS21_NO_DS_RRSIG", Level::warning, on_parent, "The DS set from {addresses} has no signature.");
constexpr Tag not_yet_valid = explained(
    "DS21_DS_RRSIG_NOT_YET_VALID", Level::warning, on_parent,
    "The signature by the parent's key {keytag} over the DS set from {addresses} is dated in the future.", "keytag");
constexpr Tag expired =
    explained("DS21_DS_RRSIG_EXPIRED", Level::warning, on_parent,
              "The signature by the parent's key {keytag} over the DS set from {addresses} has expired.", "keytag");
constexpr Tag unsupported = explained("DS21_ALGO_NOT_SUPPORTED", Level::notice, on_unsupported_algorithm,
                                      "The parent's key {keytag} signs the DS set from {addresses} with algorithm "
                                      "{algo_num} ({algo_mnemo}), which cannot be checked.",
                                      "keytag algo_num");
constexpr Tag no_key = explained(
    "DS21_NO_DNSKEY_FOR_DS_RRSIG", Level::warning, on_parent,
    "The DS set from {addresses} is signed by key {keytag}, which the parent does not publish there.", "keytag");
constexpr Tag bogus =
    explained("DS21_DS_RRSIG_NOT_VALID_BY_DNSKEY", Level::warning, on_parent,
              "The signature by the parent's key {keytag} over the DS set from {addresses} does not verify.", "keytag");
constexpr Tag not_verifiable =
    explained("DS21_DS_RRSIG_NOT_VERIFIABLE", Level::warning, on_parent,
              "None of the parent's servers has a valid signature over the DS set: {addresses}.");
constexpr VerdictTags signature_tags{&missing, &not_yet_valid, &expired, &unsupported, &no_key, &bogus};

class Examiner {
public:
    explicit Examiner(Check& check) : check_(check), query_(apex_query(check, RrType::ds)) {}

    Task<> examine(const DsSet& ds, const Name& parent) {
        if (ds.signatures.empty()) tally_.add(missing, query_, ds.server);
        const auto key_query = Query(parent, RrType::dnskey).with_dnssec();
        const Reply* reply = co_await check_.ask(ds.server, key_query, Sharing::for_ttl);
        std::vector<Dnskey> keys;
        if (reply != nullptr && reply->is_authoritative()) keys = reply->answer.get<Dnskey>(parent);
        if (keys.empty()) {
            tally_.add(parent_keys_missing, key_query, ds.server, {{"parent_zone", parent}});
        } else if (!ds.signatures.empty()) {
            judge(ds, parent, keys);
        }
    }

    void report() {
        tally_.report_addresses(check_);
        if (!any_verified_) check_.report_addresses(not_verifiable, query_, unverified_);
    }

private:
    void judge(const DsSet& ds, const Name& parent, const std::vector<Dnskey>& keys) {
        bool unchecked = false;
        for (const Rrsig& signature : ds.signatures) {
            if (signature.signer != parent) continue;
            const Verdict verdict = check_.verifier().verify(ds.rrset, signature, parent, keys);
            tally_verdict(tally_, signature_tags, query_, ds.server, signature, verdict);
            if (verdict == Verdict::valid) tally_.add(verified, query_, ds.server, {{"keytag", signature.keytag}});
            any_verified_ |= verdict == Verdict::valid;
            unchecked |= verdict == Verdict::unsupported_algorithm;
        }
        if (!unchecked) unverified_.push_back(ds.server);
    }

    Check& check_;
    Query query_;
    GroupedFindings tally_;
    bool any_verified_ = false;
    Servers unverified_;
};

Task<> run(Check& check) {
    const bool made_up = check.is_undelegated() || !check.options().given_ds.empty();
    if (check.zone().is_root()) check.report(no_parent, {{"zone", check.zone()}});
    if (check.zone().is_root() || made_up) {
        check.not_applicable();
        co_return;
    }

    const DsAnswers& answers = co_await ask_ds(check);
    if (answers.with_ds.empty() && answers.without_ds.empty()) {
        if (answers.unusable.empty()) check.report(no_parent, {{"zone", check.zone()}});
        check.skip();
        co_return;
    }

    const auto& parents = (co_await check.parent_search()).parents;
    Examiner examiner(check);
    std::vector<Task<>> examinations;
    for (const DsSet& ds : answers.with_ds) {
        const auto parent = std::find_if(parents.begin(), parents.end(), [&](const ParentSearch::Parent& each) {
            return each.has_child() && each.server.address == ds.server.address;
        });
        if (parent != parents.end()) examinations.push_back(examiner.examine(ds, parent->zone));
    }
    co_await when_all(std::move(examinations));
    examiner.report();
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC21",
    .title = "The parent's signature over the DS set is valid",
    .run = run,
    .tags = {&no_parent, &verified, &parent_keys_missing, &missing, &not_yet_valid, &expired, &unsupported, &no_key,
             &bogus, &not_verifiable},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec21
