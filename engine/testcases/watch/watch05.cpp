// No name server's name lies in a domain that anyone could register.
#include "engine/testcases/watch/watch05.hpp"

#include <libpsl.h>

#include "engine/check/check.hpp"

namespace zonewarden::watch05 {
namespace {

constexpr Tag unregistered{
    .name = "W05_NS_DOMAIN_UNREGISTERED",
    .level = Level::error,
    .message = "The name server {ns} depends on {domain}, which does not exist in its registry's zone.",
    .identity = "ns domain",
    .why =
        "The domain is misspelt, has lapsed or is on hold. Whoever registers it can answer for this zone, and so "
        "read its mail and obtain certificates for it.",
    .remedy = "Remove or correct the NS record, at the parent and in the zone, or register the domain yourself.",
    .reference = "RFC 1912, section 2.8",
};

Task<bool> is_absent(Check& check, const Name& domain) {
    const Lookup& lookup = co_await check.lookup(domain, RrType::soa);
    if (lookup.status == Lookup::Status::failed) check.skip();
    co_return lookup.status == Lookup::Status::no_name&& lookup.cnames.empty();
}

Task<> examine(Check& check, const Name& ns) {
    const Lookup& lookup = co_await check.lookup(ns, RrType::a);
    if (lookup.status != Lookup::Status::no_name) co_return;

    const Name& host = lookup.cnames.empty() ? ns : lookup.cnames.back();
    const auto domain = registrable_domain(host);
    // Nobody can register below a top-level domain that does not exist.
    if (domain && co_await is_absent(check, *domain) && !co_await is_absent(check, host.suffix(1))) {
        check.report(unregistered, {{"ns", ns}, {"domain", *domain}});
    }
}

Task<> run(Check& check) {
    const NameServers& name_servers = co_await check.all_ns();
    if (name_servers.names.empty()) co_return check.skip();

    Names without_address;
    const Names with_address = names_of(name_servers.servers);
    for (const Name& ns : name_servers.names) {
        if (!contains(with_address, ns) && !ns.is_within(check.zone())) without_address.push_back(ns);
    }
    co_await when_all(without_address, [&](const Name& ns) { return examine(check, ns); });
}

}  // namespace

std::optional<Name> registrable_domain(const Name& host) {
    std::size_t suffix_labels = 1;
    for (std::size_t count = 2; count <= host.label_count() && psl_builtin() != nullptr; ++count) {
        if (psl_is_public_suffix2(psl_builtin(), host.suffix(count).text().c_str(), PSL_TYPE_ICANN) != 0)
            suffix_labels = count;
    }
    if (suffix_labels >= host.label_count()) return std::nullopt;
    return host.suffix(suffix_labels + 1);
}

extern const TestCase testcase{
    .id = "Watch05",
    .title = "Name servers are in registered domains",
    .run = run,
    .tags = {&unregistered},
    .needs_working_server = false,
    .symptom = Symptom::unreachable,
};

}  // namespace zonewarden::watch05
