// Each algorithm in the DNSKEY set must sign the zone (RFC 6840, section 5.11).
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"
#include "engine/testcases/dnssec/registry.hpp"

namespace zonewarden::dnssec13 {
namespace {

using namespace dnssec;

constexpr Explanation explanation{
    "A resolver that knows only this algorithm, or insists on all of them, rejects the zone.",
    "Sign the zone with this algorithm too, or remove its keys. In a rollover, signatures come before keys.",
    "RFC 4035, section 2.2; RFC 6840, section 5.11"};

constexpr Tag dnskey_unsigned =
    explained("DS13_ALGO_NOT_SIGNED_DNSKEY", Level::warning, explanation,
              "The zone has a key of algorithm {algo_num} ({algo_mnemo}), but the DNSKEY set "
              "from {addresses} has no such signature.",
              "algo_num");
constexpr Tag soa_unsigned = explained("DS13_ALGO_NOT_SIGNED_SOA", Level::warning, explanation,
                                       "The zone has a key of algorithm {algo_num} ({algo_mnemo}), but the SOA record "
                                       "from {addresses} has no such signature.",
                                       "algo_num");
constexpr Tag ns_unsigned = explained(
    "DS13_ALGO_NOT_SIGNED_NS", Level::warning, explanation,
    "The zone has a key of algorithm {algo_num} ({algo_mnemo}), but the NS set from {addresses} has no such signature.",
    "algo_num");

constexpr std::array rrsets{std::pair(RrType::dnskey, &dnskey_unsigned), std::pair(RrType::soa, &soa_unsigned),
                            std::pair(RrType::ns, &ns_unsigned)};

Task<> examine(Check& check, GroupedFindings& faults, const KeySet& keys) {
    for (const auto& [type, tag] : rrsets) {
        const Query query = apex_query(check, type);
        const SignedSet set = answer_set(co_await check.ask(keys.server, query), query);
        if (set.rrset.empty() || set.signatures.empty()) co_return;

        std::bitset<256> settled;
        for (const Rrsig& signature : set.signatures) settled.set(signature.algorithm);
        for (const Dnskey& key : keys.keys) {
            if (settled.test(key.algorithm)) continue;
            settled.set(key.algorithm);
            faults.add(*tag, query, keys.server,
                       {{"algo_num", key.algorithm}, {"algo_mnemo", algorithm_entry(key.algorithm).mnemonic}});
        }
    }
}

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const KeyAnswers& zone = co_await ask_keys(check);
    GroupedFindings faults;
    co_await when_all(zone.with_keys, [&](const KeySet& keys) { return examine(check, faults, keys); });
    faults.report_addresses(check);
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC13",
    .title = "Every algorithm in the DNSKEY set signs the zone",
    .run = run,
    .tags = {&dnskey_unsigned, &soa_unsigned, &ns_unsigned},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec13
