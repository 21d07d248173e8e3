#include "engine/testcases/names/dangling.hpp"

#include <algorithm>

#include "engine/testcases/watch/watch05.hpp"

namespace zonewarden::names {
namespace {

Task<bool> is_absent(Check& check, Name domain) {
    const Lookup& lookup = co_await check.lookup(domain, RrType::soa);
    const bool no_name = lookup.status == Lookup::Status::no_name;
    co_return no_name&& lookup.cnames.empty();
}

Task<std::optional<Dangling>> explain_missing(Check& check, const Name& name) {
    const Dangling missing{Dangling::Kind::missing, name};
    if (name.is_within(check.zone())) co_return missing;
    // Nobody can register below a top-level domain that does not exist. The neighbours of a private zone live there.
    if (co_await is_absent(check, name.suffix(1))) {
        co_return check.is_undelegated() ? std::nullopt : std::optional(missing);
    }
    const auto domain = watch05::registrable_domain(name);
    if (domain && co_await is_absent(check, *domain)) co_return Dangling{Dangling::Kind::unregistered, *domain};
    co_return missing;
}

Task<std::optional<Dangling>> explain_failure(Check& check, const Name& name, RrType type) {
    const Trace trace = co_await check.trace(name, type);
    const auto& [zone, servers] = trace.route.back();
    // The trouble of a registry, or of this zone's own servers, is not the record's fault.
    if (trace.reply != nullptr || zone.label_count() <= 1 || check.zone().is_within(zone)) co_return std::nullopt;
    const auto can_ask = [&check](const Server& server) { return check.can_ask(server.address); };
    if (!servers.empty() && std::ranges::none_of(servers, can_ask)) co_return std::nullopt;
    co_return Dangling{Dangling::Kind::lame, zone};
}

}  // namespace

Task<std::optional<Dangling>> check_target(Check& check, Name target, RrType type) {
    // Such a name is meant not to exist (RFC 6761, section 6.4).
    static const Name invalid("invalid");
    if (target.is_within(invalid)) co_return std::nullopt;

    const Lookup& lookup = co_await check.lookup(target, type);
    const Name& last = lookup.cnames.empty() ? target : lookup.cnames.back();
    if (lookup.status == Lookup::Status::no_name) co_return co_await explain_missing(check, last);
    if (lookup.status == Lookup::Status::failed) co_return co_await explain_failure(check, last, type);
    co_return std::nullopt;
}

}  // namespace zonewarden::names
