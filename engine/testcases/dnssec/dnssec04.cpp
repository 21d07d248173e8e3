// The signatures over the DNSKEY set and the SOA record should last neither too short nor too long.
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/dnssec/explanations.hpp"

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

struct Lifetime {
    WallTime inception;
    WallTime expiration;
};

// Servers may hold different signatures by one key. A finding quotes the one that expires first.
struct Sighting {
    Lifetime earliest;
    Servers servers;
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
    if ((lifetime.expiration - lifetime.inception).count() > check.threshold(longest_validity)) {
        tags.push_back(&validity_long);
    }
    if (tags.size() == 1) tags.push_back(&validity_ok);
    return tags;
}

// Every server counts, not just the first: the one that has stopped transferring is the one that will expire.
void examine(Check& check, const Query& query, const std::vector<Answer>& answers) {
    std::map<std::pair<std::uint16_t, std::string_view>, std::pair<const Tag*, Sighting>> found;
    for (const auto& [server, reply] : answers) {
        if (reply == nullptr || !reply->is_authoritative()) continue;
        for (const Rrsig& signature : signatures_in(reply->answer, query.type, check.zone())) {
            const Lifetime lifetime{signature_time(signature.inception, check.now()),
                                    signature_time(signature.expiration, check.now())};
            for (const Tag* tag : tags_for(check, lifetime)) {
                const auto entry = found.try_emplace({signature.keytag, tag->name}, tag, Sighting{lifetime}).first;
                Sighting& sighting = entry->second.second;
                if (lifetime.expiration < sighting.earliest.expiration) sighting.earliest = lifetime;
                sighting.servers.push_back(server);
            }
        }
    }
    for (const auto& [key, entry] : found) {
        const auto& [tag, sighting] = entry;
        const Lifetime& lifetime = sighting.earliest;
        check.report_addresses(*tag, query, sighting.servers,
                               {{"keytag", key.first},
                                {"rrtype", query.type},
                                {"inception", lifetime.inception},
                                {"expiration", lifetime.expiration},
                                {"duration", (lifetime.expiration - lifetime.inception).count()}});
    }
}

Task<> run(Check& check) {
    if (!co_await applies(check)) co_return;
    const Query key_query = apex_query(check, RrType::dnskey);
    const std::vector<Answer> key_answers = co_await check.ask_all(key_query);
    examine(check, key_query, key_answers);

    // A server that ignored one DNSSEC query would only cost a second time-out.
    Servers responsive;
    for (const auto& [server, reply] : key_answers) {
        if (reply != nullptr) responsive.push_back(server);
    }
    const Query soa_query = apex_query(check, RrType::soa);
    examine(check, soa_query,
            co_await check.ask_each(responsive.empty() ? servers_of(key_answers) : responsive, soa_query));
}

}  // namespace

extern const TestCase testcase{
    .id = "DNSSEC04",
    .title = "Signatures last neither too short nor too long",
    .run = run,
    .tags = {&expiration, &validity_ok, &expired, &remaining_short, &remaining_long, &validity_long},
    .thresholds = {&least_remaining, &most_remaining, &longest_validity},
    .symptom = Symptom::bogus,
};

}  // namespace zonewarden::dnssec04
