#include "engine/runner/pulse_baseline.hpp"

#include <algorithm>
#include <map>
#include <ranges>

#include "engine/base/stable_hash.hpp"
#include "engine/check/run_context.hpp"
#include "engine/testcases/health/cause.hpp"
#include "engine/testcases/health/summary.hpp"
#include "engine/validate/rrset.hpp"

namespace zonewarden {
namespace {

// Two signers that both roll their keys have four.
constexpr std::size_t max_baseline_keys = 8;
constexpr std::size_t max_failing_queries = 16;

// The replies of one run to the zone's SOA query with the DO flag, and the keys that signed them.
struct SoaReplies {
    explicit SoaReplies(const Session& session) {
        const Name& zone = session.zone();
        const Query soa = Query(zone, RrType::soa).with_dnssec();
        std::vector<const Reply*> key_sets;
        std::vector<const Reply*> signed_soas;
        session.for_each_exchange([&](const Session::Outcome& outcome) {
            const Reply* reply = outcome.reply;
            const bool is_soa = outcome.query.type == RrType::soa && outcome.query == soa;
            if (is_soa) by_address[outcome.server] = reply;
            if (reply == nullptr) return;
            if (is_soa && reply->answer.has(RrType::rrsig)) signed_soas.push_back(reply);
            if (outcome.query.type == RrType::dnskey && outcome.query.name == zone) key_sets.push_back(reply);
        });
        sort_unique(key_sets);
        sort_unique(signed_soas);

        std::vector<std::uint16_t> tags;
        for (const Reply* reply : signed_soas) {
            for (const Rrsig& signature : reply->answer.get<Rrsig>(zone)) tags.push_back(signature.keytag);
        }
        for (const Reply* reply : key_sets) append(keys, reply->answer.get<Dnskey>(zone));
        std::erase_if(keys, [&tags](const Dnskey& key) { return !contains(tags, key.keytag()); });
        sort_unique(keys);
    }

    std::map<IpAddress, const Reply*> by_address;
    std::vector<Dnskey> keys;
};

void update_targets(PulseBaseline& baseline, RunContext& run, const Report& report) {
    SoaReplies replies(run.session);
    // Resolvers use the delegation, so a server that only the zone's own NS set names takes nobody down.
    std::vector<PulseBaseline::Target> targets;
    for (const Server& server : report.delegation) {
        const auto same = [&server](const PulseBaseline::Target& each) { return each.address == server.address; };
        if (server.address.empty() || std::any_of(targets.begin(), targets.end(), same)) continue;
        const auto before = std::find_if(baseline.targets.begin(), baseline.targets.end(), same);
        targets.push_back(before != baseline.targets.end() ? *before : PulseBaseline::Target{server.address});
    }
    if (targets.empty() && health01::health_in(report) == Health::unknown) return;

    if (replies.by_address.size() < targets.size()) {
        for (const Dnskey& key : baseline.keys) {
            if (!contains(replies.keys, key)) replies.keys.push_back(key);
        }
    }
    replies.keys.resize(std::min(replies.keys.size(), max_baseline_keys));
    baseline.keys = {replies.keys.begin(), replies.keys.end()};  // without spare capacity

    std::map<const Reply*, SoaState> states;  // servers that agree share one reply
    for (PulseBaseline::Target& target : targets) {
        const auto asked = replies.by_address.find(target.address);
        if (asked == replies.by_address.end()) continue;
        SoaState& state = states[asked->second];
        if (state == SoaState::unknown)
            state = soa_state_of(asked->second, report.zone, baseline.keys, run.started, run.digest_cache);
        target.state = state;
    }
    baseline.targets = {targets.begin(), targets.end()};
}

// Picks from a run's exchanges those that show why the zone is down.
class FailingQueries {
public:
    explicit FailingQueries(const RunContext& run) : zone_(run.session.zone()), now_(run.started) {
        run.session.for_each_exchange([this](const Session::Outcome& outcome) {
            if (outcome.query.protocol == Protocol::udp)
                exchanges_.push_back({outcome.server, &outcome.query, outcome.reply});
        });
    }

    void add_for(const Finding& cause) {
        if (!cause.query) return;
        const Query& query = *cause.query;
        const bool bogus = health01::is_bogus(*cause.tag);
        Servers servers = cause.servers();
        std::erase_if(servers, [](const Server& server) { return server.address.empty(); });
        const bool on_own_servers = !servers.empty();
        // Servers return one by one, but wrong data is usually corrected on all of them.
        if (!health01::is_unreachable(*cause.tag) && servers.size() > 2)
            servers.erase(servers.begin() + 1, servers.end() - 1);
        for (const Server& server : servers) {
            add_last([&](const Asked& each) { return each.address == server.address && *each.query == query; }, bogus);
        }

        if (bogus || cause.tag == &health01::parent_broken) {
            const Name& signer = bogus ? zone_ : query.name;
            add_last_about(signer, RrType::ds, !bogus);
            add_last_about(signer, RrType::dnskey, true);
        }
        const Value* elsewhere = cause.argument(cause.tag == &health01::not_delegated ? "origin" : "target");
        if (elsewhere != nullptr) {
            const std::string name = elsewhere->text();
            add_last([&name](const Asked& each) { return each.query->name.text() == name; }, false);
        } else if (!on_own_servers) {
            add_last_about(query.name, query.type, false);
        }
        if (cause.tag != &health01::not_delegated && (!on_own_servers || elsewhere != nullptr)) add_failed();
    }

    // One for each address that timed out or gave an error.
    void add_failed() {
        for (const auto& each : std::views::reverse(exchanges_)) {
            const Reply* reply = each.reply;
            if (reply != nullptr && reply->rcode != Rcode::refused && reply->rcode != Rcode::servfail) continue;
            const auto same = [&each](const auto& other) { return other.address == each.address; };
            if (std::none_of(chosen.begin(), chosen.end(), same)) add(each, false);
        }
    }

    std::vector<PulseBaseline::FailingQuery> chosen;

private:
    struct Asked {
        IpAddress address;
        const Query* query;
        const Reply* reply;
    };

    void add(const Asked& asked, bool with_signatures) {
        const auto same = [&asked](const auto& each) {
            return each.address == asked.address && each.query == *asked.query;
        };
        if (chosen.size() >= max_failing_queries || std::any_of(chosen.begin(), chosen.end(), same)) return;
        chosen.push_back(
            {asked.address, *asked.query, with_signatures, reply_digest(asked.reply, with_signatures, now_)});
    }

    // The last query about a name is the one that got furthest down the tree.
    template <class Predicate>
    void add_last(Predicate matches, bool with_signatures) {
        const auto found = std::find_if(exchanges_.rbegin(), exchanges_.rend(), matches);
        if (found != exchanges_.rend()) add(*found, with_signatures);
    }

    void add_last_about(const Name& name, RrType type, bool with_signatures) {
        add_last([&](const Asked& each) { return each.reply && each.query->type == type && each.query->name == name; },
                 with_signatures);
    }

    const Name& zone_;
    WallTime now_;
    std::vector<Asked> exchanges_;
};

std::vector<PulseBaseline::FailingQuery> failing_queries(const PulseBaseline& baseline, const RunContext& run,
                                                         const Report& report) {
    const Health health = health01::health_in(report);
    const auto answers = [](const ServerStatus& status) { return status.udp != false; };
    const bool looks_down = health == Health::unknown && !baseline.targets.empty() && !report.servers.empty() &&
                            std::none_of(report.servers.begin(), report.servers.end(), answers);
    if (health != Health::down && !looks_down) return {};

    FailingQueries queries(run);
    for (const Finding& cause : health01::causes_in(report)) {
        if (health_of(cause) == Health::down) queries.add_for(cause);
    }
    if (queries.chosen.empty()) queries.add_failed();
    queries.chosen.shrink_to_fit();
    return std::move(queries.chosen);
}

}  // namespace

void update_baseline(PulseBaseline& baseline, RunContext& run, const Report& report) {
    update_targets(baseline, run, report);
    baseline.failing = failing_queries(baseline, run, report);
    baseline.signature_expiry = WallTime::max();
    for (const ServerStatus& status : report.servers) {
        if (status.signature_expiry >= run.started)
            baseline.signature_expiry = std::min(baseline.signature_expiry, *status.signature_expiry);
    }
}

SoaState soa_state_of(const Message* reply, const Name& zone, const std::vector<Dnskey>& keys, WallTime now,
                      DigestCache& cache) {
    if (reply == nullptr) return SoaState::silent;
    // A server without EDNS still serves resolvers, which ask it again without.
    if (!reply->edns && (reply->rcode == Rcode::formerr || reply->rcode == Rcode::notimp)) return SoaState::not_signed;
    if (!reply->is_authoritative() || !reply->answer.has(RrType::soa, zone)) return SoaState::lame;
    if (!reply->answer.has(RrType::rrsig, zone)) return SoaState::not_signed;
    LimitLog limit_log;
    Verifier verifier(now, cache, limit_log);
    try {
        const dnssec::SignedSet set(reply->answer, RrType::soa, zone);
        return dnssec::validate_rrset(verifier, set, {zone, keys}).failure ? SoaState::bogus : SoaState::valid;
    } catch (const Inconclusive&) {
        return SoaState::bogus;  // more signatures than a resolver would try
    }
}

std::uint64_t reply_digest(const Message* reply, bool with_signatures, WallTime now) {
    if (reply == nullptr) return 0;
    std::uint64_t sum = StableHash().add(static_cast<std::uint64_t>(reply->rcode)).add(reply->aa ? 1 : 0).value();
    const bool is_positive = !reply->answer.empty();
    for (const Record& record : is_positive ? reply->answer : reply->authority) {
        const bool is_proof = contains(std::array{RrType::rrsig, RrType::nsec, RrType::nsec3}, record.type);
        if (is_proof && !with_signatures) continue;
        StableHash hash;
        hash.add(record.owner.wire()).add(static_cast<std::uint64_t>(record.type));
        if (record.type != RrType::soa) hash.add(record.data);
        if (const auto signature = record.as<Rrsig>())
            hash.add(signature_time(signature->inception, now) > now ? 1 : 0);
        sum += hash.value();
    }
    return sum | 1U;
}

}  // namespace zonewarden
