#pragma once

#include <functional>

#include "engine/base/task.hpp"
#include "engine/dns/query.hpp"
#include "engine/dns/server.hpp"
#include "engine/net/reply.hpp"
#include "engine/validate/rrset.hpp"

namespace zonewarden::dnssec {

// RFC 4035, section 4.3.
enum class Security : std::uint8_t { secure, insecure, bogus, indeterminate };

// How far the chain of trust has led. If it is secure, `zone` and `keys` are those of the deepest zone reached.
// Otherwise it ended at the `rrtype` set of `zone`, for which no server gave an answer if it is indeterminate.
struct ZoneTrust : TrustedKeys {
    Security security = Security::indeterminate;
    RrType rrtype = RrType::ds;
    std::string reason;  // why it is insecure or bogus
    Servers servers;     // those with a bogus copy
    Name signer;         // the zone that signs that set
};

// Where the chain of trust gets its records.
class ChainSource {
public:
    using Accept = std::function<bool(const Server&, const Reply&)>;

    virtual ~ChainSource() = default;
    // Passes authoritative replies from the servers of `zone` to `accept`, at least until it returns true.
    virtual Task<> ask(const Name& zone, const Query& query, const Accept& accept) = 0;
    // Whether `name` is known to be delegated.
    virtual bool is_zone_cut(const Name& name) const = 0;
};

// Follows DS and DNSKEY records downwards, as a validating resolver does. An RRset is accepted if any server has a
// valid copy, and is bogus if servers answer but none has.
class ChainOfTrust {
public:
    using Validate = std::function<std::optional<Failure>(const Reply&)>;

    ChainOfTrust(Verifier& verifier, ChainSource& source, WeakDigest weak = WeakDigest::ignored)
        : verifier_(verifier), source_(source), weak_(weak) {}

    // Validates the keys of `zone` with DS records that are trusted.
    Task<ZoneTrust> enter(Name zone, std::vector<Ds> ds_records);
    // Goes on, label by label, to the zone that holds `name`.
    Task<ZoneTrust> descend(ZoneTrust trust, Name name);
    // The DS records of the zone that was entered last, whether or not its keys were valid.
    const std::vector<Ds>& last_ds_records() const { return ds_records_; }
    // Of every DS and DNSKEY set and denial that has been accepted, the copy that lasts longest.
    const SignaturePeriods& periods() const { return periods_; }
    // Asks the servers of `zone` for one RRset. The result is secure, without keys, if `validate` accepts a reply.
    Task<ZoneTrust> fetch(const Name& zone, const Name& name, RrType type, const Validate& validate);

private:
    Task<ZoneTrust> descend_one_label(ZoneTrust above, const Name& name);
    void note_period(SignaturePeriod period);

    Verifier& verifier_;
    ChainSource& source_;
    WeakDigest weak_;
    std::vector<Ds> ds_records_;
    SignaturePeriods periods_;
};

}  // namespace zonewarden::dnssec
