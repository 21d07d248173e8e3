#include "engine/validate/verifier.hpp"

namespace zonewarden {

Verdict Verifier::verify(const Records& rrset, const Rrsig& signature, const Name& signer,
                         const std::vector<Dnskey>& keys) {
    if (signature_time(signature.inception, now_) > now_) return Verdict::not_yet_valid;
    if (signature_time(signature.expiration, now_) < now_) return Verdict::expired;
    if (!can_verify_algorithm(signature.algorithm)) return Verdict::unsupported_algorithm;
    std::size_t tried = 0;
    for (const Dnskey& key : keys) {
        if (key.algorithm != signature.algorithm || key.keytag() != signature.keytag) continue;
        if (++tried > limits::keys_per_signature.value) {
            limit_log_.note_truncated(limits::keys_per_signature, signer);
            break;
        }
        if (signature.signer == signer && signed_by(rrset, signature, key)) return Verdict::valid;
    }
    return tried == 0 ? Verdict::no_matching_key : Verdict::bogus;
}

bool Verifier::signed_by(const Records& rrset, const Rrsig& signature, const Dnskey& key) {
    // RFC 4035, section 5.3.1.
    if (rrset.empty() || rrset.front().type != signature.covered || !rrset.front().owner.is_within(signature.signer) ||
        signature.labels > rrset.front().owner.label_count() || key.algorithm != signature.algorithm ||
        key.keytag() != signature.keytag) {
        return false;
    }
    const Bytes data = signed_data(rrset, signature);
    Bytes input(1, '\0');
    input.reserve(data.size() + signature.signature.size() + key.key.size() + 16);
    for (const Bytes* part : {&data, &signature.signature, &key.key}) {
        put_u32(input, part->size());
        input += *part;
    }
    const DigestCache::Digest digest = DigestCache::digest_of(input);
    // Cached results count too, so that a zone meets the limit in every run or in none.
    if (!verified_.contains(digest) && verified_.size() >= limits::verifications_per_run.value) {
        limit_log_.give_up(limits::verifications_per_run);
    }
    verified_.insert(digest);
    return cache_.get(digest, [&] { return signature_verifies(data, signature, key) ? 1U : 0U; }) != 0;
}

}  // namespace zonewarden
