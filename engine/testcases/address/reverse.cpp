#include "engine/testcases/address/reverse.hpp"

namespace zonewarden::address {
namespace {

std::string cause_of(const Lookup& lookup) {
    if (lookup.status == Lookup::Status::bad_cname) return "its CNAME records loop, conflict or cannot be followed";
    if (lookup.status == Lookup::Status::failed) {
        if (lookup.reply == nullptr) return "no server replied";
        const Rcode rcode = lookup.reply->rcode;
        return rcode == Rcode::noerror ? "the reverse zone is lame" : "the reverse zone answers " + to_text(rcode);
    }
    return lookup.cnames.empty() ? "there is no PTR record"
                                 : "there is no PTR record at " + lookup.cnames.back().text();
}

Task<const Lookup*> look_up(Check& check, const Server& server) {
    co_return &co_await check.lookup(server.address.reverse_name(), RrType::ptr);
}

}  // namespace

Task<std::vector<Reverse>> reverse_names(Check& check, const Servers& servers) {
    const Servers distinct = one_per_address(servers);
    const auto lookups = co_await when_all(distinct, [&](const Server& server) { return look_up(check, server); });

    std::vector<Reverse> found;
    for (std::size_t index = 0; index < distinct.size(); ++index) {
        const Server& server = distinct[index];
        const Lookup& lookup = *lookups[index];
        Names& names = found.emplace_back(Reverse{.server = server}).names;
        for (Ptr& ptr : lookup.records.get<Ptr>()) names.push_back(std::move(ptr.target));
        sort_unique(names);
        if (!names.empty()) continue;

        // These findings name no query: the `dig` command for one would go to the name server, not to the reverse zone.
        const bool timed_out = lookup.status == Lookup::Status::failed && lookup.reply == nullptr;
        if (timed_out || lookup.status == Lookup::Status::bad_cname) {
            check.report(no_response_ptr, server,
                         {{"domain", server.address.reverse_name()}, {"cause", cause_of(lookup)}});
        } else {
            check.report(without_reverse, server, {{"cause", cause_of(lookup)}});
        }
    }
    co_return found;
}

}  // namespace zonewarden::address
