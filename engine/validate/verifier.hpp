#pragma once

#include <set>

#include "engine/dns/dnssec.hpp"
#include "engine/resolve/limit_log.hpp"
#include "engine/validate/digest_cache.hpp"

namespace zonewarden {

// Verifies single signatures for one run, within the run's limits. It throws Inconclusive when there are too many.
class Verifier {
public:
    Verifier(WallTime now, DigestCache& cache, LimitLog& limit_log) : now_(now), cache_(cache), limit_log_(limit_log) {}

    WallTime now() const { return now_; }
    // Judges one signature at now(). It tries each of `keys`, the DNSKEYs of `signer`, that has the signature's tag
    // and algorithm. `rrset` comes from Records::rrset().
    Verdict verify(const Records& rrset, const Rrsig& signature, const Name& signer, const std::vector<Dnskey>& keys);
    // Whether this key made the signature, whatever its dates.
    bool signed_by(const Records& rrset, const Rrsig& signature, const Dnskey& key);

private:
    WallTime now_;
    DigestCache& cache_;
    LimitLog& limit_log_;
    std::set<DigestCache::Digest> verified_;
};

}  // namespace zonewarden
