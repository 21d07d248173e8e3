#include "engine/testcases/dnssec/child_records.hpp"

namespace zonewarden::dnssec {

Task<std::vector<ChildSet>> ask_child_sets(Check& check, RrType type) {
    std::vector<ChildSet> sets;
    for (const auto& [server, reply] : co_await check.ask_all(apex_query(check, type))) {
        if (reply == nullptr || !reply->is_authoritative()) continue;
        sets.push_back({SignedSet(reply->answer, type, check.zone()), server});
    }
    co_return sets;
}

Task<std::vector<KeyedChildSet>> ask_keyed_child_sets(Check& check, RrType type) {
    auto sets = co_await ask_child_sets(check, type);
    if (sets.empty()) check.skip();
    std::erase_if(sets, [](const ChildSet& set) { return set.rrset.empty(); });

    const Servers servers = servers_of(sets);
    const auto answers = co_await check.ask_each(servers, apex_query(check, RrType::dnskey));
    const bool zone_has_keys = !keys_in(answers, check.zone()).with_keys.empty();
    std::vector<KeyedChildSet> keyed;
    for (std::size_t i = 0; i < answers.size(); ++i) {
        KeyAnswers found = keys_in({answers[i]}, check.zone());
        // A failure shows no lack of keys. But if no server gives any, the parent cannot check the set either.
        if (answers[i].reply == nullptr || (!found.unusable.empty() && zone_has_keys)) continue;
        keyed.push_back({.set = std::move(sets[i])});
        if (!found.with_keys.empty()) keyed.back().keys = std::move(found.with_keys.front());
    }
    co_return keyed;
}

bool points_to(const Ds& ds, const Name& zone, const Dnskey& key) {
    if (ds.keytag != key.keytag() || ds.algorithm != key.algorithm) return false;
    const auto digest = ds_digest(zone, key, ds.digest_type);
    return !digest || *digest == ds.digest;
}

bool bears_signature_of(const SignedSet& set, const Dnskey& key) {
    const std::uint16_t keytag = key.keytag();
    return std::any_of(set.signatures.begin(), set.signatures.end(), [&](const Rrsig& signature) {
        return signature.keytag == keytag && signature.algorithm == key.algorithm;
    });
}

}  // namespace zonewarden::dnssec
