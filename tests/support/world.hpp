#pragma once

#include <deque>

#include "engine/check/settings.hpp"
#include "tests/support/fake_network.hpp"
#include "tests/support/outcome.hpp"
#include "tests/support/quirks.hpp"
#include "tests/support/virtual_clock.hpp"
#include "tests/support/zone.hpp"

namespace zonewarden::testing {

// A small internet in which everything is healthy until a test damages it: a signed root, the signed top-level
// domain "test", PTR records in "arpa" and an AS service in "asn.test". Its addresses look public, but no packet
// leaves the process.
class World {
public:
    World();

    // An unsigned zone below the closest existing one, with two new servers, ns1 and ns2. It has the SOA serial 1,
    // an MX at "mail", an SPF policy and an address at "www". A missing top-level domain is made too.
    Zone& add_zone(std::string_view name);
    // The same on existing servers, such as another zone's servers().
    Zone& add_zone(std::string_view name, const NameServerList& servers);
    // A server without zones, by default with an IPv4 and an IPv6 address. It has a prefix and an AS of its own, PTR
    // records, and address records in the closest existing zone.
    NameServer& add_server(std::string_view name, Addresses addresses = {});

    // Throws if there is none.
    Zone& zone(std::string_view name) { return *zones_.at(Name(name)); }
    Zone& root() { return zone("."); }
    Zone& reverse_zone() { return zone("arpa"); }
    Zone& as_zone() { return zone("asn.test"); }
    // Replaces the address's PTR records.
    void set_ptr(const IpAddress& address, Lines targets);
    // Replaces the AS service's TXT records for the address, such as "64500 | 192.0.2.0/24 | ZZ | test | 2020-01-01".
    void set_origin(const IpAddress& address, Lines texts);

    // Runs a new engine, so that nothing is cached. `testcases` are test cases or modules with spaces between them,
    // and no others are enabled; empty means all.
    Outcome check(const Name& name, std::string_view testcases = {});
    Outcome check(const Zone& checked, std::string_view testcases = {}) { return check(checked.name(), testcases); }

    VirtualClock clock;
    FakeNetwork network{clock};
    // The defaults, with this world's root servers, trust anchor and AS service.
    Settings settings;
    RunOptions options{.min_level = Level::debug};

private:
    Zone& closest_zone(Name name);
    Zone& make_zone(const Name& name);
    void add_own_servers(Zone& served);
    void add_top_level_domain(const Name& name);
    void register_addresses(NameServer& server, std::size_t number);

    std::unordered_map<Name, std::unique_ptr<Zone>> zones_;
    std::deque<NameServer> servers_;
};

}  // namespace zonewarden::testing
