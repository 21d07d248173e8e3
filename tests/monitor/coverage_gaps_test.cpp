// A time-out must not clear a finding. Tested for all test cases at once: many kinds of fault, and then a server stops
// answering.
#include "tests/monitor/rig.hpp"

namespace zonewarden::testing {
namespace {

using Damage = void (*)(World&, Zone&);

NameServer& ipv6_only_server(World& world, const std::string& name) {
    Bytes address(IpAddress("2a0f::53").bytes());
    address[3] = name.at(2);
    address[2] = name.at(name.find('.') + 1);
    return world.add_server(name, {IpAddress::from_bytes(address).value()});
}

// By the zone's first label. Each zone is signed before it is damaged.
const std::map<std::string, Damage> zoo{
    {"unsigned", [](World&, Zone& zone) { zone.unsign(), zone.set_ds({}); }},
    {"keyless", [](World&, Zone& zone) { zone.unsign(); }},
    {"half-signed", [](World&, Zone& zone) { zone.on(2).unsign(); }},
    {"wrong-ds", [](World&, Zone& zone) { zone.set_ds({ksk(default_algorithm, 5).ds(zone.name())}); }},
    {"corrupt", [](World&, Zone& zone) { zone.on(2).set_signatures(RrType::dnskey, {.corrupt = true}); }},
    {"expiring", [](World&, Zone& zone) { zone.resign({.signatures = {.expiration = 3h}}); }},
    {"lame", [](World&, Zone& zone) { zone.ns(2).forget(zone); }},
    {"not-aa", [](World&, Zone& zone) { zone.on(2).quirk(quirks::not_authoritative); }},
    {"no-tcp", [](World&, Zone& zone) { zone.on(2).quirk(quirks::on(Protocol::tcp, quirks::silent)); }},
    {"no-edns",
     [](World&, Zone& zone) {
         zone.on(2).quirk([](Exchange& exchange) {
             if (exchange.query.edns) exchange.drop();
         });
     }},
    {"stale", [](World&, Zone& zone) { zone.on(1).set_serial(9); }},
    {"other-mx", [](World&, Zone& zone) { zone.on(2).set("@ MX 5 www"); }},
    {"other-soa", [](World&, Zone& zone) { zone.on(2).edit_soa([](Soa& soa) { soa.refresh = 7, soa.retry = 9; }); }},
    {"two-spf", [](World&, Zone& zone) { zone.add("@ TXT \"v=spf1 +all\""); }},
    {"extra-ns", [](World& world, Zone& zone) { zone.add_child_ns(world.add_server("ns3.extra-ns.test")); }},
    {"no-ptr", [](World& world, Zone& zone) { world.set_ptr(zone.ns(2).ipv6(), {}); }},
    {"v6-server", [](World& world, Zone& zone) { zone.add_ns(ipv6_only_server(world, "ns3.v6-server.test")); }},
    {"all-v6",
     [](World& world, Zone& zone) {
         for (const char* name : {"ns3.all-v6.test", "ns4.all-v6.test"}) zone.add_ns(ipv6_only_server(world, name));
         for (const NameServer* server : {&zone.ns(1), &zone.ns(2)}) zone.remove_ns(*server);
         zone.edit_soa([](Soa& soa) { soa.mname = Name("ns3.all-v6.test"); });
     }},
};

struct FaultyZones : Rig {
    FaultyZones() {
        settings.interval = 3min;
        watched.clear();
        for (const auto& [label, damage] : zoo) {
            Zone& damaged = world.add_zone(label + ".test");
            damaged.sign();
            damage(world, damaged);
            watched.push_back(damaged.name());
            zones.push_back(&damaged);
        }
        start();
        world.clock.run_for(7min);
        REQUIRE(store.events.size() > 3 * zoo.size());
        store.on_update = [this](const ZoneUpdate& update) {
            for (const Event& event : update.events) {
                if (is_wrong(event)) wrong += update.record.view->name.text() + ": " + describe({event}) + "\n";
            }
        };
    }

    std::vector<Zone*> zones;
    std::function<bool(const Event&)> is_wrong = [](const Event& /*event*/) { return true; };
    std::string wrong;
};

}  // namespace

TEST_CASE_FIXTURE(FaultyZones, "no finding of any kind changes when IPv6 goes and comes back") {
    world.network.cut(Family::ipv6);
    world.clock.run_for(8min);
    CHECK(std::exchange(wrong, "") == "");
    world.network.restore();
    world.clock.run_for(4min);
    CHECK(wrong == "");
}

TEST_CASE_FIXTURE(FaultyZones, "no finding of any kind clears when a server dies") {
    // A cause gives way to the new one.
    is_wrong = [](const Event& event) {
        return event.kind == EventKind::cleared && event.finding.health() == Health::ok;
    };
    SUBCASE("the healthy one") {
        for (const Zone* each : zones) each->ns(1).quirk(quirks::silent);
    }
    SUBCASE("the faulty one") {
        for (const Zone* each : zones) each->ns(2).quirk(quirks::silent);
    }
    SUBCASE("the parent's") { world.zone("test").quirk(quirks::silent); }
    world.clock.run_for(5min);
    CHECK(wrong == "");
}

}  // namespace zonewarden::testing
