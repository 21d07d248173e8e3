#include "engine/testcases/delegation/referrals.hpp"

#include <algorithm>

#include "engine/report/parent_lag.hpp"

namespace zonewarden::delegation {

Task<Referrals> ask_referrals(Check& check) {
    const Query query(check.zone(), RrType::ns);
    Referrals referrals;
    for (const auto& [server, reply] : co_await check.ask_each(co_await check.parent_servers(), query)) {
        if (reply != nullptr && reply->refers_to(check.zone())) referrals.push_back(reply);
    }
    co_return referrals;
}

Arguments noting_parent_lag(const Check& check, const Referrals& referrals, const Servers& stale, Arguments arguments) {
    if (stale.empty()) return arguments;
    for (const Reply* referral : referrals) {
        const Names names = ns_names_in(referral->authority, check.zone());
        const auto is_named = [&](const Server& server) { return contains(names, server.ns); };
        const auto is_listed = [&](const Server& server) {
            // A referral may leave out glue, which says nothing about the addresses that the parent has.
            const Addresses glue = addresses_in(referral->additional, server.ns);
            return is_named(server) && (server.address.empty() || glue.empty() || contains(glue, server.address));
        };
        if (std::any_of(stale.begin(), stale.end(), is_listed)) continue;
        arguments.push_back(parent_lag(std::any_of(stale.begin(), stale.end(), is_named) ? "glue" : "NS"));
        break;
    }
    return arguments;
}

}  // namespace zonewarden::delegation
