// The signatures over the DNSKEY set and the SOA record should last neither too short nor too long, and those over
// the other common RRsets at the apex must not have expired.
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/explanations.hpp"
#include "engine/testcases/dnssec/grouped_findings.hpp"
#include "engine/testcases/dnssec/signatures.hpp"

namespace zonewarden::dnssec04 {
namespace {

using namespace dnssec;

constexpr std::int64_t hour = 3600;
constexpr std::int64_t day = 24 * hour;
constexpr Threshold least_remaining{"REMAINING_SHORT", 12 * hour};
constexpr Threshold most_remaining{"REMAINING_LONG", 180 * day};
constexpr Threshold longest_validity{"DURATION_LONG", 180 * day};

constexpr std::string_view identity = "keytag rrtype";
constexpr std::string_view reference = "RFC 6781, section 4.4.2";

constexpr Explanation on_short{
    "When the signature expires, validating resolvers reject the zone.",
    "Check that the signer runs and that these servers still transfer the zone. For an on-line signer whose "
    "signatures are always this short, lower the threshold REMAINING_SHORT.",
    reference, Nature::forewarning};
constexpr Explanation on_long{"Whoever has a copy of signed records can replay them until the signature expires.",
                              "Set the signer's signature lifetime to a few weeks, and sign the zone again.",
                              reference};

constexpr Tag expiration{
    .name = "RRSIG_EXPIRATION",
    .level = Level::info,
    .message = "The {rrtype} signature by key {keytag} from {addresses} lasts until {expiration}.",
    .identity = identity,
};
constexpr Tag validity_ok{
    .name = "DURATION_OK",
    .level = Level::debug,
    .message = "The {rrtype} signature by key {keytag} from {addresses} has a lifetime of {duration} seconds.",
    .identity = identity,
};
constexpr Tag expired =
    explained("RRSIG_EXPIRED", Level::error, on_expired_signature,
              "The {rrtype} signature by key {keytag} from {addresses} expired at {expiration}.", identity);
constexpr Tag remaining_short =
    explained("REMAINING_SHORT", Level::warning, on_short,
              "The {rrtype} signature by key {keytag} from {addresses} expires soon, at {expiration}.", identity);
constexpr Tag remaining_long = as_advice(explained(
    "REMAINING_LONG", Level::warning, on_long,
    "The {rrtype} signature by key {keytag} from {addresses} does not expire before {expiration}.", identity));
constexpr Tag validity_long = as_advice(explained(
    "DURATION_LONG", Level::warning, on_long,
    "The {rrtype} signature by key {keytag} from {addresses} has a long lifetime, from {inception} to {expiration}.",
    identity));

constexpr Tag ttl_above_original{
    .name = "RRSIG_TTL_ABOVE_ORIGINAL",
    .level = Level::warning,
    .message =
        "The {rrtype} set from {addresses}, or its signature, has a higher TTL than the original TTL that was signed.",
    .identity = "rrtype",
    .why =
        "The TTL was raised after signing. Validating resolvers use the lower one, and other caches keep the records "
        "for longer than the signer allows for in a rollover.",
    .remedy = "Set TTLs before the zone is signed, and check that nothing in front of the servers rewrites them.",
    .reference = "RFC 4034, sections 3 and 3.1.4; RFC 4035, section 5.3.3",
};
constexpr Tag shorter_than_expire{
    .name = "RRSIG_SHORTER_THAN_SOA_EXPIRE",
    .level = Level::notice,
    .message =
        "The SOA signature from {addresses} has a shorter lifetime than the SOA expire time of {expire} seconds.",
    .why =
        "A secondary that loses contact with the primary goes on to serve expired signatures instead of dropping the "
        "zone.",
    .remedy = "Lower SOA expire to about a third of the signatures' lifetime. Nothing, if each server signs on line.",
    .reference = "RFC 6781, section 4.4.1",
    .nature = Nature::advice,
};

// Health01 asks for these too.
constexpr std::array other_types{RrType::ns, RrType::a, RrType::aaaa, RrType::mx, RrType::txt};

struct Lifetime {
    Lifetime(const Rrsig& signature, WallTime now)
        : inception(signature_time(signature.inception, now)), expiration(signature_time(signature.expiration, now)) {}
    std::int64_t duration() const { return (expiration - inception).count(); }

    WallTime inception;
    WallTime expiration;
};

// Servers may hold different signatures by one key. A finding quotes the one that expires first.
struct Sighting {
    Lifetime earliest;
    Servers servers;
    bool only_spares = true;  // each has a valid signature beside it that lasts longer
};

std::vector<const Tag*> tags_for(const Check& check, const Lifetime& lifetime) {
    std::vector<const Tag*> tags{&expiration};
    const std::int64_t remaining = (lifetime.expiration - check.now()).count();
    if (remaining < 0) {
        tags.push_back(&expired);
    } else if (remaining < check.threshold(least_remaining)) {
        tags.push_back(&remaining_short);
    } else if (remaining > check.threshold(most_remaining)) {
        tags.push_back(&remaining_long);
    }
    if (lifetime.duration() > check.threshold(longest_validity)) {
        tags.push_back(&validity_long);
    }
    if (tags.size() == 1) tags.push_back(&validity_ok);
    return tags;
}

bool exceeds_original_ttl(const Records& answer, const Query& query, const Rrsig& signature) {
    return std::any_of(answer.begin(), answer.end(), [&](const Record& record) {
        if (record.owner != query.name || record.ttl <= signature.original_ttl) return false;
        return record.type == query.type || record.as<Rrsig>() == signature;
    });
}

// Every server counts, not just the first: the one that has stopped transferring is the one that will expire.
class Examiner {
public:
    Examiner(Check& check, const KeyAnswers& zone) : check_(check), zone_(zone) {}

    void examine(const Query& query, const std::vector<Answer>& answers) {
        for (const auto& [server, reply] : answers) {
            const SignedSet set = answer_set(reply, query);
            if (set.signatures.empty()) continue;
            const Rrsig* lasting =
                set.signatures.size() > 1 ? lasting_signature(check_, set, keys_of(server)) : nullptr;
            for (const Rrsig& signature : set.signatures) note_lifetime(query.type, server, signature, lasting);

            const Rrsig& used = lasting != nullptr ? *lasting : set.signatures.front();
            if (exceeds_original_ttl(reply->answer, query, used)) {
                faults_.add(ttl_above_original, query, server, {{"rrtype", query.type}});
            }
            for (const Soa& soa : set.rrset.get<Soa>()) {
                if (Lifetime(used, check_.now()).duration() >= soa.expire) continue;
                outlasted_.push_back(server);
                longest_expire_ = std::max(longest_expire_, soa.expire);
            }
        }
    }

    void report() const {
        for (const auto& [key, entry] : found_) {
            const auto& [type, keytag, tag_name] = key;
            const auto& [tag, sighting] = entry;
            const Lifetime& lifetime = sighting.earliest;
            Arguments arguments{{"keytag", keytag},
                                {"rrtype", type},
                                {"inception", lifetime.inception},
                                {"expiration", lifetime.expiration},
                                {"duration", lifetime.duration()}};
            if (sighting.only_spares && (tag == &expired || tag == &remaining_short)) {
                arguments.push_back(lowered_to(spare_signature_level));
            }
            check_.report_addresses(*tag, apex_query(check_, type), sighting.servers, std::move(arguments));
        }
        faults_.report_addresses(check_);
        check_.report_addresses(shorter_than_expire, apex_query(check_, RrType::soa), outlasted_,
                                {{"expire", longest_expire_}});
    }

    bool has_expired_soa(const Server& server) const { return contains(with_expired_soa_, server); }

private:
    std::vector<Dnskey> keys_of(const Server& server) const {
        for (const KeySet& set : zone_.with_keys) {
            if (set.server == server) return set.keys;
        }
        return {};
    }

    void note_lifetime(RrType type, const Server& server, const Rrsig& signature, const Rrsig* lasting) {
        const Lifetime lifetime(signature, check_.now());
        const bool is_spare = lasting != nullptr && lifetime.expiration < Lifetime(*lasting, check_.now()).expiration;
        for (const Tag* tag : tags_for(check_, lifetime)) {
            if (tag != &expired && contains(other_types, type)) continue;
            if (tag == &expired && type == RrType::soa && !is_spare) with_expired_soa_.push_back(server);
            const auto entry = found_.try_emplace({type, signature.keytag, tag->name}, tag, Sighting{lifetime}).first;
            Sighting& sighting = entry->second.second;
            if (lifetime.expiration < sighting.earliest.expiration) sighting.earliest = lifetime;
            sighting.servers.push_back(server);
            sighting.only_spares = sighting.only_spares && is_spare;
        }
    }

    Check& check_;
    const KeyAnswers& zone_;
    std::map<std::tuple<RrType, std::uint16_t, std::string_view>, std::pair<const Tag*, Sighting>> found_;
    GroupedFindings faults_;
    Servers with_expired_soa_;
    Servers outlasted_;  // their SOA expire is longer than the signature's lifetime
    std::uint32_t longest_expire_ = 0;
};

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const KeyAnswers& zone = co_await ask_keys(check);
    Examiner examiner(check, zone);
    const Query key_query = apex_query(check, RrType::dnskey);
    const std::vector<Answer> key_answers = co_await check.ask_all(key_query);
    examiner.examine(key_query, key_answers);

    // A server that ignored one DNSSEC query would only cost a second time-out.
    Servers responsive;
    for (const auto& [server, reply] : key_answers) {
        if (reply != nullptr) responsive.push_back(server);
    }
    const Query soa_query = apex_query(check, RrType::soa);
    examiner.examine(soa_query,
                     co_await check.ask_each(responsive.empty() ? servers_of(key_answers) : responsive, soa_query));

    // Where the signer has stopped, a finding for each further type would add nothing.
    Servers signing = servers_of(zone.with_keys);
    std::erase_if(signing, [&](const Server& server) { return examiner.has_expired_soa(server); });
    co_await when_all(other_types, [&](RrType type) -> Task<> {
        const Query query = apex_query(check, type);
        examiner.examine(query, co_await check.ask_each(signing, query));
    });
    examiner.report();
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC04",
    .title = "Signatures last neither too short nor too long",
    .run = run,
    .tags = {&expiration, &validity_ok, &expired, &remaining_short, &remaining_long, &validity_long,
             &ttl_above_original, &shorter_than_expire},
    .thresholds = {&least_remaining, &most_remaining, &longest_validity},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec04
