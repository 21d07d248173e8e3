// Verifies every signature of a zone (RFC 4035, sections 2.2 and 5.3).
#include <algorithm>
#include <bitset>

#include "engine/audit/parallel.hpp"
#include "engine/audit/parts.hpp"
#include "engine/audit/public_key.hpp"
#include "engine/base/containers.hpp"
#include "engine/dns/dnssec.hpp"
#include "engine/validate/rrset.hpp"

namespace zonewarden::audit {
namespace {

// A rollover between two providers has four of each.
constexpr std::size_t max_zone_keys = 64;
constexpr std::size_t max_signatures_per_rrset = 16;
// A signature is overdue when less than this is left of it, and less than a quarter of its validity period.
constexpr std::chrono::seconds overdue_time = std::chrono::hours(24);

using Algorithms = std::bitset<256>;

struct SigningKeys {
    explicit SigningKeys(const CompactZone& zone) {
        Records rrset;
        for (const CompactRecord& record : zone.apex_rrset(RrType::dnskey)) {
            rrset.push_back({.type = RrType::dnskey, .data = Bytes(record.data())});
        }
        keys = dnssec::zone_keys(rrset);
        keys.resize(std::min(keys.size(), max_zone_keys));
        for (const Dnskey& key : keys) {
            tags.push_back(key.keytag());
            if (!key.is_revoked()) algorithms.set(key.algorithm);
        }
    }

    std::vector<Dnskey> keys;
    std::vector<std::uint16_t> tags;
    Algorithms algorithms;
};

struct Validity {
    WallTime inception;
    WallTime expiration;
    auto operator<=>(const Validity&) const = default;
};

// The unbroken period in which some signature is valid: the one around `now`, else the next, else the last.
Validity joined_validity(std::vector<Validity>& periods, WallTime now) {
    std::sort(periods.begin(), periods.end());
    Validity joined = periods.front();
    for (const Validity& period : periods) {
        if (period.inception <= joined.expiration) {
            joined.expiration = std::max(joined.expiration, period.expiration);
        } else if (joined.expiration < now) {
            joined = period;
        }
    }
    return joined;
}

struct BatchResult {
    ZoneFaults faults;
    std::size_t valid_signatures = 0;
    std::vector<Dnskey> key_signing_keys;
    std::vector<std::pair<const CompactRecord*, Validity>> validities;  // by the first record of each RRset
};

class BatchVerifier {
public:
    BatchVerifier(const CompactZone& zone, const SigningKeys& signing, WallTime now, BatchResult& result)
        : zone_(zone), signing_(signing), now_(now), result_(result), parsed_keys_(signing.keys.size()) {}

    void check(const ZoneNode& node) {
        owner_.clear();
        zone_.append_name(owner_, node.key());
        const RecordSpan signatures = node.rrset(RrType::rrsig);
        for (RecordSpan rest = node.records; !rest.empty();) {
            const RecordSpan rrset = take_rrset(rest);
            const RrType type = rrset.front().type;
            if (!is_signed_at(node, type)) continue;
            const auto covers = [type](const CompactRecord& signature) { return covered_type(signature) == type; };
            const auto first = std::find_if(signatures.begin(), signatures.end(), covers);
            check_rrset(rrset, {first, std::find_if_not(first, signatures.end(), covers)});
        }
        for (const CompactRecord& signature : signatures) {
            const RrType type = covered_type(signature);
            if (!is_signed_at(node, type) || !node.has(type))
                counter_.add(ZoneFault::stray_signature, node.key(), type);
        }
    }

private:
    static bool is_signed_at(const ZoneNode& node, RrType type) {
        return type != RrType::rrsig && node.is_authoritative_for(type);
    }

    void check_rrset(RecordSpan rrset, RecordSpan signatures) {
        const auto count = [&](ZoneFault fault) { counter_.add(fault, rrset.front().owner(), rrset.front().type); };
        if (signatures.empty()) return count(ZoneFault::signature_missing);

        periods_.clear();
        Algorithms signed_with;
        bool any_invalid = false;
        bool any_unsupported = false;
        for (const CompactRecord& record : signatures.first(std::min(signatures.size(), max_signatures_per_rrset))) {
            const auto signature = Rrsig::decode(record.data());
            const Verdict verdict = signature ? verify(rrset, *signature, record.data()) : Verdict::bogus;
            // One by a key that is gone is not counted: a rollover leaves such signatures for a while.
            any_invalid = any_invalid || verdict == Verdict::bogus;
            any_unsupported = any_unsupported || verdict == Verdict::unsupported_algorithm;
            if (verdict == Verdict::valid || verdict == Verdict::unsupported_algorithm) {
                signed_with.set(signature->algorithm);
            }
            if (verdict != Verdict::valid) continue;
            periods_.push_back(
                {signature_time(signature->inception, now_), signature_time(signature->expiration, now_)});
        }
        result_.valid_signatures += periods_.size();
        if (periods_.empty()) {
            return count(any_unsupported && !any_invalid ? ZoneFault::algorithm_unsupported
                                                         : ZoneFault::signature_invalid);
        }
        result_.validities.emplace_back(&rrset.front(), joined_validity(periods_, now_));
        if (any_invalid) {
            count(ZoneFault::extra_signature_invalid);
        } else if ((signing_.algorithms & ~signed_with).any()) {
            count(ZoneFault::algorithm_missing);
        }
    }

    // Without a wildcard's asterisk (RFC 4034, section 3.1.3).
    std::size_t signed_labels(NameKey key) const {
        const auto below_apex = static_cast<std::size_t>(std::count(key.begin(), key.end(), '\0'));
        return apex_labels_ + below_apex - (owner_.starts_with("\1*") ? 1 : 0);
    }

    // It leaves the validity period to the caller. `encoded` is the signature's record data.
    Verdict verify(RecordSpan rrset, const Rrsig& signature, BytesView encoded) {
        const bool is_key_set = rrset.front().type == RrType::dnskey && rrset.front().owner().empty();
        Verdict verdict = Verdict::no_matching_key;
        std::size_t keys_tried = 0;
        for (std::size_t index = 0; index < signing_.keys.size(); ++index) {
            const Dnskey& key = signing_.keys[index];
            if (signing_.tags[index] != signature.keytag || key.algorithm != signature.algorithm) continue;
            // A revoked key signs only its own revocation (RFC 5011, section 2.1).
            if (key.is_revoked() && !is_key_set) continue;
            if (!can_verify_algorithm(key.algorithm)) return Verdict::unsupported_algorithm;
            verdict = Verdict::bogus;
            if (signature.signer != zone_.apex() || signature.labels != signed_labels(rrset.front().owner()) ||
                ++keys_tried > dnssec::KeysByTag::max_keys_per_tag) {
                break;
            }
            std::optional<PublicKey>& parsed = parsed_keys_[index];
            if (!parsed) parsed.emplace(key);
            if (!parsed->verifies(data_to_sign(rrset, signature, encoded), signature.signature)) continue;
            if (is_key_set) result_.key_signing_keys.push_back(key);
            return Verdict::valid;
        }
        return verdict;
    }

    BytesView data_to_sign(RecordSpan rrset, const Rrsig& signature, BytesView encoded) {
        data_ = encoded.substr(0, encoded.size() - signature.signature.size());
        for (const CompactRecord& record : rrset) put_canonical_body(data_ += owner_, record, signature.original_ttl);
        return data_;
    }

    const CompactZone& zone_;
    const SigningKeys& signing_;
    WallTime now_;
    BatchResult& result_;
    std::vector<std::optional<PublicKey>> parsed_keys_;  // as signing_.keys, each made at its first use
    FaultCounter counter_{zone_, result_.faults};
    std::size_t apex_labels_ = zone_.apex().label_count();
    Bytes owner_;  // of the node being checked
    Bytes data_;
    std::vector<Validity> periods_;
};

void fill_timelines(const std::vector<BatchResult>& batches, const CompactZone& zone, WallTime now, ZoneAudit& result) {
    std::size_t rrsets = 0;
    for (const BatchResult& batch : batches) rrsets += batch.validities.size();
    result.renewals_overdue.reserve(rrsets);
    result.expirations.reserve(rrsets);
    for (const BatchResult& batch : batches) {
        for (const auto& [record, validity] : batch.validities) {
            const auto [inception, expiration] = validity;
            if (inception > now) result.inceptions.add(inception, *record, zone);
            result.renewals_overdue.add(expiration - std::min(overdue_time, (expiration - inception) / 4), *record,
                                        zone);
            result.expirations.add(expiration, *record, zone);
        }
    }
}

}  // namespace

void check_signatures(const CompactZone& zone, WallTime now, const std::stop_token& stop, ZoneAudit& result) {
    ContentSummary& summary = result.timeless;
    if (!summary.has_keys) {
        for (const CompactRecord& record : zone.records()) {
            if (record.type != RrType::rrsig) continue;
            FaultCounter{zone, summary.faults}.add(ZoneFault::keys_missing, record.owner(), covered_type(record));
        }
        return;
    }

    const SigningKeys signing(zone);
    std::vector<BatchResult> batches(batch_count(zone.nodes().size()));
    for_each_batch(zone.nodes().size(), stop, [&](std::size_t first, std::size_t size) {
        BatchResult& batch = batches[first / batch_size];
        BatchVerifier verifier(zone, signing, now, batch);
        for (const ZoneNode& node : zone.nodes().subspan(first, size)) verifier.check(node);
        batch.validities.shrink_to_fit();
    });
    for (const BatchResult& batch : batches) {
        for (const auto& [fault, tally] : batch.faults) summary.faults[fault].merge(tally);
        summary.valid_signatures += batch.valid_signatures;
        append(summary.key_signing_keys, batch.key_signing_keys);
    }
    fill_timelines(batches, zone, now, result);
}

}  // namespace zonewarden::audit
