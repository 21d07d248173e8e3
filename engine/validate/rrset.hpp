#pragma once

#include <map>

#include "engine/validate/verifier.hpp"

// The rules by which a validating resolver accepts an RRset (RFC 4035, section 5).
namespace zonewarden::dnssec {

// An RRset and the signatures over it, each sorted and without duplicates.
struct SignedSet {
    SignedSet() = default;
    SignedSet(const Records& section, RrType type, const Name& owner);

    Records rrset;
    std::vector<Rrsig> signatures;
};

// The records of one type, whatever their owner, sorted and without duplicates.
Records distinct(const Records& section, RrType type);

// A zone, and those of its keys that the chain of trust has reached.
struct TrustedKeys {
    Name zone;
    std::vector<Dnskey> keys;
};

// Why a resolver would reject an RRset, or a proof that there is none.
struct Failure {
    enum class Kind : std::uint8_t { ds_mismatch, no_signature, expired, not_yet_valid, bad_signature, bad_denial };

    Kind kind;
    std::string reason;  // a phrase about the RRset: "its signature has expired"
    WallTime time;       // when the signature expired, or will become valid
};

// The validity period of the signature on which an RRset depends.
struct SignaturePeriod {
    SignaturePeriod(const Name& rrset_owner, const Rrsig& signature, WallTime now)
        : owner(rrset_owner),
          type(signature.covered),
          signer(signature.signer),
          inception(signature_time(signature.inception, now)),
          expiration(signature_time(signature.expiration, now)) {}

    Name owner;
    RrType type;
    Name signer;
    WallTime inception;
    WallTime expiration;
};
using SignaturePeriods = std::vector<SignaturePeriod>;

// If there is no failure, `signature` is the valid one that lasts longest. It points into the validated set.
struct Validation {
    std::optional<Failure> failure;
    const Rrsig* signature = nullptr;
};

// Only an answer may be expanded from a wildcard, and then needs a proof that the name itself does not exist.
enum class Wildcard : std::uint8_t { forbidden, allowed };
bool is_expanded_wildcard(const Rrsig& signature, const Name& owner);

// One valid signature is enough (RFC 6840, section 5.11). `set` must have records.
Validation validate_rrset(Verifier& verifier, const SignedSet& set, const TrustedKeys& signer,
                          Wildcard wildcard = Wildcard::forbidden);
// A DNSKEY set must be signed by one of its keys that matches a DS record.
Validation validate_keys(Verifier& verifier, const SignedSet& set, const Name& zone, const std::vector<Ds>& ds_records);

// For test cases that name the signature at fault. Valid if any signature is, else unsupported_algorithm if any
// cannot be verified, else the verdict on the first.
struct SetVerdict {
    Verdict verdict = Verdict::no_matching_key;
    const Rrsig* signature = nullptr;  // the one that decided; null if there are none
};
SetVerdict verify_set(Verifier& verifier, const SignedSet& set, const TrustedKeys& signer);

// Registries accept a dozen or so. Each one costs a digest of every key with its tag.
inline constexpr std::size_t max_ds_records = 64;
// What becomes of a SHA-1 DS record beside one with a better digest. RFC 4509, section 3, has it ignored, and Unbound
// by default accepts a key that matches it.
enum class WeakDigest : std::uint8_t { ignored, accepted };
// The records that a resolver uses: it ignores unknown algorithms and digest types.
std::vector<Ds> usable_ds(std::vector<Ds> records, WeakDigest weak = WeakDigest::ignored);
// The keys of a DNSKEY set that may sign.
std::vector<Dnskey> zone_keys(const Records& rrset);

// The keys of a DNSKEY set by key tag, which several keys may share.
class KeysByTag {
public:
    // Honest zones never come near this; hostile ones would have every key hashed for every DS record.
    static constexpr std::size_t max_keys_per_tag = 8;

    explicit KeysByTag(const std::vector<Dnskey>& keys);
    const std::vector<Dnskey>& operator[](std::uint16_t keytag) const;

private:
    std::map<std::uint16_t, std::vector<Dnskey>> keys_;
};

// SHA-1, SHA-256 and SHA-384, which ds_matches() knows.
constexpr bool can_check_digest(std::uint8_t digest_type) {
    return digest_type == 1 || digest_type == 2 || digest_type == 4;
}

}  // namespace zonewarden::dnssec
