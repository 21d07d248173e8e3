#include "tests/support/world.hpp"

#include <sstream>
#include <stdexcept>

#include "engine/runner/engine.hpp"

namespace zonewarden::testing {
namespace {

constexpr std::string_view as_service = "asn.test";

// Apart from the low numbers that tests use.
constexpr unsigned root_keys = 1000;
constexpr unsigned top_level_keys = 1001;

Signing signing_with(unsigned number) {
    return {.keys = {ksk(default_algorithm, number), zsk(default_algorithm, number)}};
}

Addresses numbered_addresses(std::size_t number) {
    const std::string middle = std::to_string(number / 256) + "." + std::to_string(number % 256);
    Bytes group;
    put_u16(group, number);
    return {IpAddress("45." + middle + ".53"), IpAddress("2a0e:" + to_hex(group) + "::53")};
}

Prefix prefix_of(const IpAddress& address) {
    const std::size_t kept = address.family() == Family::ipv4 ? 3 : 4;
    Bytes octets(address.bytes().substr(0, kept));
    octets.resize(address.bytes().size());
    return {IpAddress::from_bytes(octets).value(), static_cast<unsigned>(kept * 8)};
}

TestSet named_tests(std::string_view names) {
    TestSet set;
    std::istringstream words{std::string(names)};
    for (std::string word; words >> word;) {
        if (TestSet::named(word).empty()) throw std::invalid_argument("there is no test case " + word);
        set = set | TestSet::named(word);
    }
    return set;
}

}  // namespace

World::World() {
    // These come first, because every server is entered in them.
    const std::array first_zones{&make_zone(Name()), &make_zone(Name("test")), &make_zone(Name("arpa")),
                                 &make_zone(Name(as_service))};
    for (Zone* each : first_zones) add_own_servers(*each);
    root().resign(signing_with(root_keys));
    zone("test").sign(signing_with(top_level_keys));

    for (const NameServer* server : root().servers()) {
        for (const Server& each : server->servers()) settings.root.push_back(each);
    }
    settings.trust_anchors = {ksk(default_algorithm, root_keys).ds(Name())};
    settings.profile.asn_sources = {Name(as_service)};
}

Zone& World::add_zone(std::string_view name) {
    Zone& added = add_zone(name, {});
    add_own_servers(added);
    return added;
}

Zone& World::add_zone(std::string_view name, const NameServerList& servers) {
    const Name apex(name);
    if (apex.label_count() > 1 && !zones_.contains(apex.suffix(1))) add_top_level_domain(apex.suffix(1));
    Zone& added = make_zone(apex);
    for (NameServer* server : servers) added.add_ns(*server);
    if (!servers.empty()) added.edit_soa([&](Soa& soa) { soa.mname = servers.front()->name(); });
    return added;
}

NameServer& World::add_server(std::string_view name, Addresses addresses) {
    const std::size_t number = servers_.size() + 1;
    if (addresses.empty()) addresses = numbered_addresses(number);
    NameServer& server = servers_.emplace_back(Name(name), std::move(addresses));
    for (const Record& record : server.address_records()) closest_zone(server.name()).add(record);
    register_addresses(server, number);
    return server;
}

void World::set_ptr(const IpAddress& address, Lines targets) {
    reverse_zone().remove(address.reverse_name());
    for (const auto target : targets) {
        reverse_zone().add(
            {.owner = address.reverse_name(), .type = RrType::ptr, .ttl = 3600, .data = Bytes(Name(target).wire())});
    }
}

void World::set_origin(const IpAddress& address, Lines texts) {
    const Name branch = as_zone().absolute(address.family() == Family::ipv4 ? "origin" : "origin6");
    const Name owner = address.reversed_labels().under(branch).value();
    as_zone().remove(owner);
    for (const auto text : texts) {
        Bytes data;
        put_u8(data, text.size());
        as_zone().add({.owner = owner, .type = RrType::txt, .ttl = 14400, .data = data.append(text)});
    }
}

Outcome World::check(const Name& name, std::string_view testcases) {
    RunOptions chosen = options;
    if (!testcases.empty()) chosen.enabled = chosen.due = named_tests(testcases);
    Engine engine(clock, network, settings);
    return Outcome(clock.run(engine.check(name, std::move(chosen))));
}

Zone& World::closest_zone(Name name) {
    while (!zones_.contains(name)) name = name.parent();
    return *zones_.at(name);
}

Zone& World::make_zone(const Name& name) {
    if (zones_.contains(name)) throw std::invalid_argument("the zone " + name.text() + " exists already");
    Zone* parent = name.is_root() ? nullptr : &closest_zone(name);
    Zone& made = *(zones_[name] = std::make_unique<Zone>(name, clock, parent));

    // The root, top-level domains and reverse zones should have no mail.
    const bool has_mail = name.label_count() > 1 && !name.is_within(Name("arpa"));
    const std::string rname = has_mail ? "hostmaster" : "hostmaster." + std::string(as_service) + ".";
    made.add("@ SOA ns1 " + rname + " 1 14400 3600 1209600 3600");
    if (has_mail) made.add_all({"@ MX 10 mail", "@ TXT \"v=spf1 mx -all\"", "mail A 46.0.0.25", "www A 46.0.0.80"});
    return made;
}

void World::add_own_servers(Zone& served) {
    for (const char* label : {"ns1", "ns2"}) served.add_ns(add_server(served.absolute(label).text()));
}

void World::add_top_level_domain(const Name& name) { add_zone(name.text()).sign(signing_with(top_level_keys)); }

void World::register_addresses(NameServer& server, std::size_t number) {
    for (const IpAddress& address : server.addresses()) {
        network.listen(address, [&server](Exchange& exchange) { server.respond(exchange); });
        set_ptr(address, {server.name().text()});
        set_origin(address,
                   {std::to_string(1000 + number) + " | " + prefix_of(address).text() + " | ZZ | test | 2020-01-01"});
    }
}

}  // namespace zonewarden::testing
