#include "engine/testcases/names/answers.hpp"

#include <algorithm>

#include "engine/dns/referral.hpp"
#include "engine/testcases/health/resolution.hpp"

namespace zonewarden::names {
namespace {

Version read_version(const Reply& reply, const Question& question, const Name& zone) {
    Version version{.reply = &reply};
    while (version.last_name(question).is_within(zone)) {
        const Name& name = version.last_name(question);
        version.records = reply.answer.rrset(question.type, name);
        const auto cnames = version.records.empty() ? reply.answer.get<Cname>(name) : std::vector<Cname>();
        if (!cnames.empty() && version.cnames.size() < limits::cnames_per_answer.value) {
            version.cnames.push_back(cnames.front().target);
            continue;
        }
        // Without an SOA record, the server may just not have followed the chain.
        const bool is_negative = reply.rcode == Rcode::nxdomain || reply.authority.has(RrType::soa) ||
                                 (version.cnames.empty() && referral_below(reply, zone) == nullptr);
        version.ends_in_zone = !version.records.empty() || is_negative;
        version.no_such_name = version.records.empty() && reply.rcode == Rcode::nxdomain;
        break;
    }
    return version;
}

}  // namespace

std::vector<Question> watched_questions(const Check& check) {
    std::vector<Question> questions;
    for (const WatchedName& watched : check.options().names) {
        Question question{watched.name_in(check.zone()), watched.type};
        if (!contains(questions, question)) questions.push_back(std::move(question));
    }
    return questions;
}

Task<std::vector<Version>> ask_versions(Check& check, const Servers& servers, Question question) {
    std::vector<Version> versions;
    if (!question.name.is_within(check.zone())) {
        versions.push_back({.servers = servers});
        co_return versions;
    }
    health01::ValidatingResolver resolver(check, Sharing::none);
    for (auto& [server, reply] : co_await check.ask_each(servers, query_for(question))) {
        // A referral, an error, or a server without EDNS.
        if (reply != nullptr && !reply->is_definite()) reply = (co_await resolver.fetch(server, question)).reply;
        if (reply == nullptr) {
            check.note_unexamined(server.address);
            continue;
        }
        // Equal replies share one object.
        auto known = std::ranges::find(versions, reply, &Version::reply);
        if (known == versions.end()) known = versions.insert(known, read_version(*reply, question, check.zone()));
        known->servers.push_back(std::move(server));
    }
    co_return versions;
}

Task<std::optional<Records>> final_records(Check& check, const Version& version, const Question& question) {
    if (version.ends_in_zone) co_return version.records;
    const Lookup& lookup = co_await check.lookup(version.last_name(question), question.type);
    if (lookup.status == Lookup::Status::failed) co_return std::nullopt;
    co_return lookup.records;
}

}  // namespace zonewarden::names
