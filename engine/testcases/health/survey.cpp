#include "engine/testcases/health/survey.hpp"

#include "engine/validate/denial.hpp"

namespace zonewarden::health01 {
namespace {

using dnssec::Security;
using dnssec::ZoneTrust;

// The same in every run, so that a recording can be replayed.
constexpr std::string_view absent_label = "nonexistent-zonewarden";
// Each distinct DNSKEY set validates every answer again. Two signers in the middle of a rollover have three or four.
constexpr std::size_t max_key_sets = 4;

struct Probe {
    // The name must not exist; may lack the type; is www, which may be missing; is one that the operator requires.
    enum class Role : std::uint8_t { absent, optional, www, watched };

    Question question;
    Role role;
};

std::vector<Probe> probes_for(const Check& check) {
    using enum Probe::Role;
    const Name& zone = check.zone();
    std::vector<Probe> probes;
    for (const RrType type : {RrType::soa, RrType::ns, RrType::a, RrType::aaaa, RrType::mx, RrType::txt}) {
        probes.push_back({{zone, type}, optional});
    }
    if (const auto name = zone.child(absent_label)) probes.push_back({{*name, RrType::a}, absent});
    // Below the root, that name is a top-level domain.
    if (const auto name = zone.child("www"); name && !zone.is_root()) {
        for (const RrType type : {RrType::a, RrType::aaaa}) probes.push_back({{*name, type}, www});
    }
    for (const WatchedName& name : check.options().names) probes.push_back({{name.name_in(zone), name.type}, watched});
    return probes;
}

// The zone's DNSKEY set, as each server gives it.
struct ZoneKeys {
    std::vector<ServerOutcome> outcomes;
    std::vector<ZoneTrust> valid_sets;  // distinct ones
};

Task<ZoneKeys> fetch_keys(Check& check, ValidatingResolver& resolver, const Servers& servers,
                          const std::vector<Ds>& ds_records) {
    const Question question{check.zone(), RrType::dnskey};
    ZoneKeys keys;
    const Reply* previous = nullptr;
    for (const auto& [reply, fault] :
         co_await when_all(servers, [&](const Server& server) { return resolver.fetch(server, question); })) {
        // Identical replies share one object, and need validating only once.
        const bool same_as_previous = std::exchange(previous, reply) == reply;
        if (fault || same_as_previous) {
            keys.outcomes.push_back(fault ? ServerOutcome{.fault = fault} : ServerOutcome(keys.outcomes.back()));
            continue;
        }
        const dnssec::SignedSet set(reply->answer, RrType::dnskey, check.zone());
        const auto [failure, signature] = dnssec::validate_keys(check.verifier(), set, check.zone(), ds_records);
        if (failure) {
            keys.outcomes.push_back({.fault = fault_from(*failure, question)});
            continue;
        }
        keys.outcomes.push_back({.answered = true, .periods = {{check.zone(), *signature, check.now()}}});
        ZoneTrust trust{{check.zone(), dnssec::zone_keys(set.rrset)}, Security::secure};
        const bool known = std::any_of(keys.valid_sets.begin(), keys.valid_sets.end(),
                                       [&](const ZoneTrust& other) { return other.keys == trust.keys; });
        if (!known && keys.valid_sets.size() < max_key_sets) keys.valid_sets.push_back(std::move(trust));
    }
    co_return keys;
}

// One resolution for each probe.
using Resolutions = std::vector<Resolution>;

void check_nsec_against_data(const std::vector<Probe>& probes, Resolutions& resolutions) {
    Records cached;
    for (const Resolution& resolution : resolutions) append(cached, resolution.nsec_records);
    std::erase_if(cached, [](const Record& record) { return record.ttl == 0; });
    sort_unique(cached);
    for (std::size_t index = 0; index < probes.size() && !cached.empty(); ++index) {
        const Question& question = probes[index].question;
        Resolution& resolution = resolutions[index];
        if (resolution.fault || !resolution.exists_signed || !dnssec::nsec_denies(cached, question)) continue;
        resolution.fault = {&denial_invalid, question, {{"reason", "it exists, but an NSEC record denies that"}}};
    }
}

// A CNAME at www must lead to an address, unless it is only there because every name has it.
bool www_is_dangling(const std::vector<Probe>& probes, const Resolutions& resolutions, const Resolution& www) {
    if (!www.first_target || www.from_dname) return false;
    for (std::size_t index = 0; index < probes.size(); ++index) {
        const Resolution& other = resolutions[index];
        if (probes[index].role == Probe::Role::www && (other.has_data || other.fault)) return false;
        if (probes[index].role == Probe::Role::absent && other.first_target == www.first_target) return false;
    }
    return true;
}

// `elsewhere` says for each probe whether some server has data for it.
void check_for_missing_data(const std::vector<Probe>& probes, const std::vector<bool>& elsewhere,
                            Resolutions& resolutions) {
    for (std::size_t index = 0; index < probes.size(); ++index) {
        const auto& [question, role] = probes[index];
        Resolution& resolution = resolutions[index];
        if (resolution.fault || resolution.has_data || role == Probe::Role::absent) continue;
        const bool must_exist = role == Probe::Role::watched || (elsewhere[index] && !resolution.first_target) ||
                                (role == Probe::Role::www && question.type == RrType::a &&
                                 www_is_dangling(probes, resolutions, resolution));
        if (!must_exist) continue;
        resolution.fault = {&name_missing, question};
        if (!resolution.first_target) continue;
        resolution.fault->tag = &cname_broken;
        resolution.fault->details = {{"target", resolution.last_name}, {"reason", "there is no such record"}};
    }
}

Task<Resolutions> resolve_all(ValidatingResolver& resolver, const std::vector<Probe>& probes, const Server& server,
                              const ZoneTrust& trust) {
    Resolutions resolutions =
        co_await when_all(probes, [&](const Probe& probe) { return resolver.resolve(server, trust, probe.question); });
    check_nsec_against_data(probes, resolutions);
    co_return resolutions;
}

// Adds what each server's answers come to under one DNSKEY set.
void add_outcomes(const std::vector<Probe>& probes, std::vector<Resolutions> by_server, Survey& survey) {
    std::vector<bool> has_data(probes.size());
    for (const Resolutions& resolutions : by_server) {
        for (std::size_t index = 0; index < probes.size(); ++index) {
            if (resolutions[index].has_data) has_data[index] = true;
        }
    }
    for (std::size_t server = 0; server < by_server.size(); ++server) {
        check_for_missing_data(probes, has_data, by_server[server]);
        for (std::size_t index = 0; index < probes.size(); ++index) {
            Resolution& resolution = by_server[server][index];
            ServerOutcome& outcome = survey[index][server];
            if (!resolution.fault) {
                outcome.answered = true;
                outcome.periods = std::move(resolution.periods);
            } else if (!outcome.fault) {
                outcome.fault = std::move(resolution.fault);
            }
        }
    }
}

// Servers that give the very same answers, as most do, are judged once.
struct Groups {
    Servers first_servers;
    std::vector<std::size_t> group_of_server;
};

Task<Groups> group_by_answers(Check& check, const Servers& servers, const std::vector<Query>& queries,
                              Sharing sharing) {
    // All are sent first, so that a silent server costs one time-out and not several in a row.
    for (const Server& server : servers) {
        check.send(server, Query(check.zone(), RrType::soa));
        for (const Query& query : queries) check.send(server, query, sharing);
    }
    Groups groups;
    std::map<std::vector<const Reply*>, std::size_t> known;  // equal replies share one object
    for (const Server& server : servers) {
        std::vector<const Reply*> replies;
        for (const Query& query : queries) {
            const Reply* reply = co_await check.ask(server, query, sharing);
            if (reply != nullptr && reply->is_definite()) replies.push_back(reply);
        }
        const std::size_t next = groups.first_servers.size();
        const bool complete = replies.size() == queries.size();
        groups.group_of_server.push_back(complete ? known.try_emplace(std::move(replies), next).first->second : next);
        if (groups.group_of_server.back() == next) groups.first_servers.push_back(server);
    }
    co_return groups;
}

Task<Survey> judge_servers(Check& check, const Servers& servers, const std::vector<Probe>& probes,
                           const std::vector<Ds>& ds_records, Sharing sharing) {
    ZoneKeys keys{.valid_sets = {ZoneTrust{{check.zone()}, Security::insecure}}};
    ValidatingResolver resolver(check, sharing);
    if (!ds_records.empty()) keys = co_await fetch_keys(check, resolver, servers, ds_records);

    // A resolver may take the keys from one server and the data from another (RFC 8901).
    Survey survey(keys.valid_sets.empty() ? 0 : probes.size(), std::vector<ServerOutcome>(servers.size()));
    for (const ZoneTrust& trust : keys.valid_sets) {
        const auto resolve = [&](const Server& server) { return resolve_all(resolver, probes, server, trust); };
        add_outcomes(probes, co_await when_all(servers, resolve), survey);
    }
    if (!ds_records.empty()) survey.insert(survey.begin(), std::move(keys.outcomes));
    co_return survey;
}

Task<Survey> survey_probes(Check& check, const Servers& servers, const std::vector<Ds>& ds_records,
                           std::vector<Probe> probes) {
    std::vector<Query> queries;
    queries.reserve(probes.size() + 1);
    for (const Probe& probe : probes) queries.push_back(Query(probe.question.name, probe.question.type).with_dnssec());
    if (!ds_records.empty()) queries.push_back(Query(check.zone(), RrType::dnskey).with_dnssec());
    // One bogus address fails some of every resolver's look-ups, so a secure zone is never sampled.
    const Sharing sharing = ds_records.empty() ? Sharing::none : Sharing::exact;

    const Groups groups = co_await group_by_answers(check, servers, queries, sharing);
    Survey survey = co_await judge_servers(check, groups.first_servers, probes, ds_records, sharing);
    for (std::vector<ServerOutcome>& outcomes : survey) {
        std::vector<ServerOutcome> by_server;
        by_server.reserve(servers.size());
        for (const std::size_t group : groups.group_of_server) by_server.push_back(outcomes[group]);
        outcomes = std::move(by_server);
    }
    co_return survey;
}

}  // namespace

Task<Survey> survey_servers(Check& check, const Servers& servers, const std::vector<Ds>& ds_records) {
    return survey_probes(check, servers, ds_records, probes_for(check));
}

Task<Survey> survey_names(Check& check, const Servers& servers, const std::vector<Ds>& ds_records,
                          const std::vector<Question>& questions) {
    std::vector<Probe> probes;
    probes.reserve(questions.size());
    for (const Question& question : questions) probes.push_back({question, Probe::Role::watched});
    return survey_probes(check, servers, ds_records, std::move(probes));
}

}  // namespace zonewarden::health01
