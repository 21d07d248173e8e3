#include "engine/testcases/zone/apex.hpp"

#include "engine/testcases/zone/zone02.hpp"

namespace zonewarden::apex {
namespace {

Task<std::optional<Soa>> first_soa(Check& check, const Servers& servers) {
    for (const auto& [server, reply] : co_await check.ask_each(servers, Query(check.zone(), RrType::soa))) {
        if (auto soa = soa_in(reply, check.zone())) co_return soa;
    }
    co_return std::nullopt;
}

}  // namespace

std::optional<Soa> soa_in(const Reply* reply, const Name& zone) {
    if (reply == nullptr || !reply->is_authoritative()) return std::nullopt;
    const auto soas = reply->answer.get<Soa>(zone);
    return soas.empty() ? std::nullopt : std::optional(soas.front());
}

Task<std::optional<Soa>> require_soa(Check& check) {
    // The zone's own NS set comes first: a server that only the parent lists may hold an abandoned copy.
    auto soa = co_await first_soa(check, (co_await check.zone_ns()).servers);
    if (!soa) soa = co_await first_soa(check, (co_await check.delegation()).servers);
    if (!soa) {
        check.report(no_soa_response, Query(check.zone(), RrType::soa));
        check.skip();
    }
    co_return soa;
}

Task<bool> skip_without_soa(Check& check) {
    const TestResult* result = co_await check.result_of(zone02::testcase);
    const bool missing = result != nullptr && result->reported(no_soa_response);
    if (missing) check.skip();
    co_return missing;
}

Task<std::map<Server, std::uint32_t>> serials_of(Check& check, const Servers& servers) {
    std::map<Server, std::uint32_t> serials;
    for (const auto& [server, reply] : co_await check.ask_each(servers, Query(check.zone(), RrType::soa))) {
        if (const auto soa = soa_in(reply, check.zone())) serials.emplace(server, soa->serial);
    }
    co_return serials;
}

void report_failures(Check& check, const Query& query, const std::vector<Answer>& answers, const Tag& no_response,
                     const Tag& unexpected_rcode) {
    Servers silent;
    std::map<Rcode, Servers> failed;
    for (const auto& [server, reply] : answers) {
        if (reply == nullptr) {
            silent.push_back(server);
        } else if (reply->rcode != Rcode::noerror) {
            failed[reply->rcode].push_back(server);
        }
    }
    check.report_addresses(no_response, query, silent);
    for (const auto& [rcode, servers] : failed) {
        check.report_addresses(unexpected_rcode, query, servers, {{"rcode", rcode}});
    }
}

Versions::Versions(const std::vector<Answer>& answers, const Query& query) {
    for (const auto& [server, reply] : answers) {
        if (reply == nullptr || !reply->is_authoritative()) continue;
        Records rrset = reply->answer.rrset(query.type, query.name);
        if (rrset.empty()) {
            without.push_back(server);
        } else {
            with.push_back(server);
            by_rrset[std::move(rrset)].push_back(server);
        }
    }
}

bool is_non_mail_domain(const Name& zone) {
    static const Name arpa("arpa");
    return zone.label_count() <= 1 || zone.is_within(arpa);
}

}  // namespace zonewarden::apex
