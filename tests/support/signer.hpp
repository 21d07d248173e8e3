#pragma once

#include <functional>
#include <map>
#include <unordered_map>

#include "engine/base/time.hpp"
#include "tests/support/keys.hpp"

namespace zonewarden::testing {

// How the RRsets of a type are signed.
struct Signatures {
    // By default SEP keys sign DNSKEY, CDS and CDNSKEY, and the others the rest. An empty list leaves them unsigned.
    std::optional<Keys> keys;
    // Both count from the time of signing.
    std::chrono::seconds inception = -std::chrono::hours(1);
    std::chrono::seconds expiration = std::chrono::days(30);
    bool corrupt = false;
    // Changes the RRSIG's fields before they are signed.
    std::function<void(Rrsig&)> edit;
};

struct Signing {
    std::uint8_t algorithm = default_algorithm;
    Keys keys;     // published and signing; by default ksk(algorithm) and zsk(algorithm)
    Keys standby;  // only published
    std::optional<Nsec3Param> nsec3;
    std::uint32_t dnskey_ttl = 3600;
    Signatures signatures;
    std::map<RrType, Signatures> by_type;  // in place of `signatures`
    std::chrono::seconds renew_after = std::chrono::days(7);
};

// What RFC 9276 recommends.
inline const Nsec3Param plain_nsec3{.hash_algorithm = 1};

// Signs RRsets when they are first asked for, as if it had signed the whole zone at the last renewal.
class Signer {
public:
    Signer(Name zone, Signing signing, WallTime now);

    const Signing& signing() const { return signing_; }
    void set_signatures(RrType type, Signatures signatures);
    // True if that was due, so that the signatures are new.
    bool renew(WallTime now);
    void stall() { stalled_ = true; }

    // The RRSIG records of one RRset.
    const Records& signatures_of(const Records& rrset);

private:
    struct Signed {
        Records rrset;
        Records signatures;
    };

    Keys default_keys(RrType type) const;
    Record sign(const Records& rrset, const Key& key, const Signatures& style) const;

    Name zone_;
    Signing signing_;
    WallTime signed_at_;
    bool stalled_ = false;
    std::unordered_map<Bytes, Signed> made_;  // by owner and type
};

}  // namespace zonewarden::testing
