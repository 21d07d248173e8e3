// Every server must prove absence with a signed NSEC or NSEC3 record, and all with the same kind.
//
// Two queries at the apex tell which. An NSEC zone answers the NSEC query and denies NSEC3PARAM with an NSEC record;
// an NSEC3 zone answers the NSEC3PARAM query and denies NSEC with an NSEC3 record.
#include "engine/testcases/dnssec/dnssec10_tags.hpp"
#include "engine/testcases/dnssec/signatures.hpp"

namespace zonewarden::dnssec10 {
namespace {

// NSEC or NSEC3.
struct Kind {
    RrType marker;  // the type that only a zone of this kind has at its apex
    const Tag* query_failed;
    const Tag* wrong_answer;
    const Tag* several_markers;
    const Tag* marker_not_apex;

    RrType proof;
    const Tag* no_soa;
    const Tag* wrong_soa;
    const Tag* several_proofs;
    const Tag* proof_not_apex;
    const Tag* wrong_types;
    const Tag* unverified;
    VerdictTags signatures;
};

constexpr Kind nsec{
    .marker = RrType::nsec,
    .query_failed = &nsec_query_failed,
    .wrong_answer = &nsec_wrong_answer,
    .several_markers = &nsec_several,
    .marker_not_apex = &nsec_not_apex,
    .proof = RrType::nsec,
    .no_soa = &nsec_no_soa,
    .wrong_soa = &nsec_wrong_soa,
    .several_proofs = &nsec_several,
    .proof_not_apex = &nsec_not_apex,
    .wrong_types = &nsec_wrong_types,
    .unverified = &nsec_unverified,
    .signatures = {&nsec_unsigned, &nsec_not_yet_valid, &nsec_expired, &unsupported, &nsec_no_key, &nsec_bogus},
};
constexpr Kind nsec3{
    .marker = RrType::nsec3param,
    .query_failed = &parameters_query_failed,
    .wrong_answer = &parameters_wrong_answer,
    .several_markers = &parameters_several,
    .marker_not_apex = &parameters_not_apex,
    .proof = RrType::nsec3,
    .no_soa = &nsec3_no_soa,
    .wrong_soa = &nsec3_wrong_soa,
    .several_proofs = &nsec3_several,
    .proof_not_apex = &nsec3_not_apex,
    .wrong_types = &nsec3_wrong_types,
    .unverified = &nsec3_unverified,
    .signatures = {&nsec3_unsigned, &nsec3_not_yet_valid, &nsec3_expired, &unsupported, &nsec3_no_key, &nsec3_bogus},
};

// The two ways in which a server can show that it uses NSEC, or NSEC3.
struct Signs {
    bool any() const { return marker || proof; }
    bool marker = false;
    bool proof = false;
};

// A hash that cannot be computed proves no mismatch; DNSSEC03 reports its parameters.
bool belongs_to(const Record& proof, const Name& zone) {
    const auto hashed = proof.as<Nsec3>();
    if (!hashed) return proof.type == RrType::nsec3 || proof.owner == zone;
    const auto hash = nsec3_hash(zone, hashed->parameters);
    return !hash || zone.child(to_base32hex(*hash)) == proof.owner;
}

bool lists_apex_types(const Record& proof, const Kind& kind, const Kind& other) {
    TypeBitmap types;  // stays empty for a malformed record
    if (const auto plain = proof.as<Nsec>()) types = plain->types;
    if (const auto hashed = proof.as<Nsec3>()) types = hashed->types;
    return types.has(RrType::soa) && types.has(RrType::ns) && types.has(RrType::dnskey) && types.has(RrType::rrsig) &&
           types.has(kind.marker) && !types.has(other.marker) && !types.has(RrType::nsec3);
}

// One server's reply to the query for the marker of `asked`.
class Examiner {
public:
    Examiner(Check& check, GroupedFindings& faults, const KeySet& keys, const Kind& asked)
        : check_(check),
          faults_(faults),
          keys_(keys),
          asked_(asked),
          other_(&asked == &nsec ? nsec3 : nsec),
          query_(apex_query(check, asked.marker)) {}

    void examine(const Reply* reply, Signs& of_asked, Signs& of_other) {
        if (reply == nullptr || !reply->is_authoritative()) {
            add(asked_.query_failed);
        } else if (!reply->answer.empty()) {
            of_asked.marker = examine_answer(reply->answer);
        } else if (reply->authority.has(other_.proof)) {
            of_other.proof = true;
            examine_soa(reply->authority);
            examine_proof(reply->authority);
        } else {
            // An on-line signer stores no NSEC record, and makes one up to deny having it (RFC 4470, RFC 9824).
            of_asked.marker = &asked_ == &nsec && reply->authority.has(RrType::nsec, check_.zone());
        }
    }

private:
    void add(const Tag* tag, Arguments arguments = {}) {
        faults_.add(*tag, query_, keys_.server, std::move(arguments));
    }

    bool examine_answer(const Records& answer) {
        const Records markers = distinct(answer, asked_.marker);
        if (markers.empty()) {
            add(asked_.wrong_answer);
        } else if (markers.size() > 1 && markers == answer.rrset(RrType::nsec3param, check_.zone())) {
            // A zone has two while it changes its NSEC3 parameters (RFC 5155, section 7.3).
            faults_.add(*asked_.several_markers, query_, keys_.server, {}, Level::notice);
        } else if (markers.size() > 1) {
            add(asked_.several_markers);
        } else if (markers.front().owner != check_.zone()) {
            add(asked_.marker_not_apex);
        }
        return !markers.empty();
    }

    void examine_soa(const Records& authority) {
        if (!authority.has(RrType::soa)) add(other_.no_soa);
        for (const Record& record : authority) {
            if (record.type == RrType::soa && record.owner != check_.zone()) {
                add(other_.wrong_soa, {{"domain", record.owner}});
            }
        }
    }

    void examine_proof(const Records& authority) {
        const Records proofs = distinct(authority, other_.proof);
        if (proofs.size() > 1) {
            add(other_.several_proofs);
            return;
        }
        const Record& proof = proofs.front();
        if (!belongs_to(proof, check_.zone())) {
            add(other_.proof_not_apex);
        } else if (!lists_apex_types(proof, other_, asked_)) {
            add(other_.wrong_types);
        }
        examine_signatures(SignedSet(authority, proof.type, proof.owner));
    }

    void examine_signatures(const SignedSet& proof) {
        if (proof.signatures.empty()) add(other_.signatures.missing);
        const bool has_spares = proof.signatures.size() > 1 && lasting_signature(check_, proof, keys_.keys) != nullptr;
        const Level at_most = has_spares ? spare_signature_level : Level::critical;
        bool verified = false;
        bool failed = false;
        for (const Rrsig& signature : proof.signatures) {
            if (has_spares && has_unpublished_algorithm(signature, keys_.keys)) continue;
            const Verdict verdict = judge(proof.rrset, signature);
            tally_verdict(faults_, other_.signatures, query_, keys_.server, signature, verdict, at_most);
            verified |= verdict == Verdict::valid;
            failed |= verdict != Verdict::valid && verdict != Verdict::unsupported_algorithm;
        }
        if (failed && !verified) add(other_.unverified);
    }

    // DNSSEC10 reports an unknown key tag before any other fault, and reports a missing key only in that case.
    Verdict judge(const Records& rrset, const Rrsig& signature) {
        const Verdict verdict = check_.verifier().verify(rrset, signature, check_.zone(), keys_.keys);
        if (verdict == Verdict::valid) return verdict;
        const auto has_tag = [&](const Dnskey& key) { return key.keytag() == signature.keytag; };
        if (std::none_of(keys_.keys.begin(), keys_.keys.end(), has_tag)) return Verdict::no_matching_key;
        return verdict == Verdict::no_matching_key ? Verdict::bogus : verdict;
    }

    Check& check_;
    GroupedFindings& faults_;
    const KeySet& keys_;
    const Kind& asked_;
    const Kind& other_;
    Query query_;
};

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const KeyAnswers& zone = co_await ask_keys(check);
    check.report_servers(zone.with_keys.empty() ? zone_without_keys : server_without_keys,
                         apex_query(check, RrType::dnskey), zone.without_keys);

    const Servers servers = servers_of(zone.with_keys);
    const std::array queries{apex_query(check, nsec.marker), apex_query(check, nsec3.marker)};
    const auto answers = co_await when_all(queries, [&](const Query& each) { return check.ask_each(servers, each); });

    const Query& query = queries[0];
    GroupedFindings faults;
    Servers only_nsec;
    Servers only_nsec3;
    bool any_mixed = false;
    for (std::size_t index = 0; index < servers.size(); ++index) {
        const KeySet& keys = zone.with_keys[index];
        Signs plain;
        Signs hashed;
        Examiner(check, faults, keys, nsec).examine(answers[0][index].reply, plain, hashed);
        Examiner(check, faults, keys, nsec3).examine(answers[1][index].reply, hashed, plain);
        if (plain.any() && hashed.any()) {
            any_mixed = true;
            faults.add(mixed, query, keys.server);
        } else if (plain.any()) {
            only_nsec.push_back(keys.server);
            if (plain.marker != plain.proof) faults.add(nsec_inconsistent, query, keys.server);
        } else if (hashed.any()) {
            only_nsec3.push_back(keys.server);
            if (hashed.marker != hashed.proof) faults.add(nsec3_inconsistent, query, keys.server);
        } else {
            faults.add(neither, query, keys.server);
        }
    }

    if (!only_nsec.empty() && !only_nsec3.empty()) {
        // A proof comes from one server, so signers may differ in this (RFC 8901, section 5).
        check.report(servers_disagree, query,
                     {{"nsec_servers", only_nsec}, {"nsec3_servers", only_nsec3}, lowered_to(Level::notice)});
    } else if (!any_mixed) {
        check.report_servers(has_nsec, query, only_nsec);
        check.report_servers(has_nsec3, query, only_nsec3);
    }
    faults.report_servers(check);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC10",
    .title = "Negative answers have a valid NSEC or NSEC3 record",
    .run = run,
    .tags = {&has_nsec,
             &nsec_several,
             &nsec_not_apex,
             &nsec_wrong_types,
             &nsec_no_soa,
             &nsec_wrong_soa,
             &nsec_unsigned,
             &nsec_not_yet_valid,
             &nsec_expired,
             &nsec_no_key,
             &nsec_bogus,
             &nsec_unverified,
             &has_nsec3,
             &nsec3_several,
             &nsec3_not_apex,
             &nsec3_wrong_types,
             &nsec3_no_soa,
             &nsec3_wrong_soa,
             &nsec3_unsigned,
             &nsec3_not_yet_valid,
             &nsec3_expired,
             &nsec3_no_key,
             &nsec3_bogus,
             &nsec3_unverified,
             &nsec_query_failed,
             &nsec_wrong_answer,
             &nsec_inconsistent,
             &parameters_query_failed,
             &parameters_wrong_answer,
             &parameters_several,
             &parameters_not_apex,
             &nsec3_inconsistent,
             &mixed,
             &servers_disagree,
             &neither,
             &unsupported,
             &zone_without_keys,
             &server_without_keys},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec10
