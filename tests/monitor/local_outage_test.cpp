// The monitor's own network, and its own host.
#include <cerrno>

#include "tests/monitor/rig.hpp"

namespace zonewarden::testing {
namespace {

using Outage = FakeNetwork::Outage;

// Every test case, on healthy zones and on some whose findings must stay open.
struct LocalOutage : Rig {
    LocalOutage() {
        settings.interval = 4min;
        add_zones(1);
        Zone& expired = add_zone("expired.test");
        expired.sign();
        expired.set_signatures(RrType::soa, {.expiration = -1min});
        NameServer& half_dead = world.add_server("ns3.half-dead.test");
        half_dead.quirk(quirks::on(Family::ipv6, quirks::silent));
        add_zone("half.test").add_ns(half_dead);
    }

    void settle() {
        start();
        REQUIRE_FALSE(pass(5min).empty());
    }
    std::optional<bool> up(Family family) const { return stats().network_up[static_cast<std::size_t>(family)]; }
};

}  // namespace

TEST_CASE_FIXTURE(LocalOutage, "ten minutes without the network give no zone event") {
    settle();
    SUBCASE("packets vanish") { world.network.cut(Outage::black_hole); }
    SUBCASE("there is no route") { world.network.cut(Outage::no_route); }
    SUBCASE("there are no file descriptors") { world.network.local_error = EMFILE; }
    SUBCASE("servers on the local network still answer") {
        world.root().quirk(quirks::silent);
        world.zone("test").quirk(quirks::silent);
    }
    CHECK(pass(1min).empty());
    CHECK(up(Family::ipv4) == false);
    CHECK(up(Family::ipv6) == false);
    const std::uint64_t runs = stats().runs;
    CHECK(pass(9min).empty());
    CHECK(stats().runs == runs);

    world.network.restore();
    world.network.local_error = 0;
    world.root().clear_quirks();
    world.zone("test").clear_quirks();
    CHECK(pass(1min).empty());
    CHECK(up(Family::ipv4) == true);
    CHECK(stats().runs >= runs + watched.size());
    CHECK(stats().bottleneck == Bottleneck::none);
    CHECK(pass(5min).empty());
}

TEST_CASE_FIXTURE(LocalOutage, "the loss of one family gives no zone event, and the other is still watched") {
    settle();
    Family lost = Family::ipv6;
    SUBCASE("IPv6") {}
    SUBCASE("IPv4") { lost = Family::ipv4; }
    world.network.cut(lost);
    CHECK(pass(10min).empty());
    CHECK(up(Family::ipv4) == (lost != Family::ipv4));
    CHECK(up(Family::ipv6) == (lost != Family::ipv6));
    world.network.restore();
    CHECK(pass(5min).empty());

    world.network.cut(lost);
    zone.set_signatures(RrType::soa, {.expiration = -1min});
    CHECK(pass(5min).find("raised DS09_SOA_RRSIG_EXPIRED") != std::string::npos);
}

TEST_CASE_FIXTURE(Rig, "a host without IPv6 reports no IPv6 server as down") {
    world.network.cut(Family::ipv6);
    SUBCASE("the root has IPv6") {}
    SUBCASE("the root has none, so that it cannot be probed") {
        std::erase_if(world.settings.root,
                      [](const Server& server) { return server.address.family() == Family::ipv6; });
    }
    start();
    CHECK(pass(one_round).empty());
    CHECK(view()->last_run);
    CHECK(stats().network_up[1] == false);
}

TEST_CASE_FIXTURE(Rig, "where IPv6 cannot be probed, another server's reply shows that one is down") {
    enable_only("basic connectivity01");
    std::erase_if(world.settings.root, [](const Server& server) { return server.address.family() == Family::ipv6; });
    zone.ns(2).quirk(quirks::on(Family::ipv6, quirks::silent));
    start();
    CHECK(pass(2min) == "raised CN01_NO_RESPONSE_UDP");
}

TEST_CASE_FIXTURE(Rig, "an outage within one run is not blamed on the zone, even without confirmation") {
    enable_only("basic connectivity01 connectivity02 dnssec07 dnssec09");
    settings.confirm = 1;
    start();
    for (const Duration outage : {5500ms, 8000ms, 20000ms}) {
        for (Duration delay{}; delay < 200ms; delay += 25ms) {
            CHECK(pass(1min).empty());
            monitor->check_now(zone.name());
            world.clock.run_for(delay);
            world.network.cut();
            world.clock.run_for(outage);
            world.network.restore();
        }
    }
    CHECK(pass(1min).empty());
    CHECK(stats().runs_discarded > 0);
}

TEST_CASE_FIXTURE(Rig, "a local error that spares the root is counted, and blamed on no zone") {
    enable_only("basic connectivity01 dnssec07 dnssec09");
    zone.set_signatures(RrType::soa, {.expiration = -1min});
    start();
    REQUIRE(pass(1min) == "raised DS09_SOA_RRSIG_EXPIRED");
    zone.quirk([](Exchange& exchange) { exchange.fate = Exchange::Fate::local_error; });
    CHECK(pass(1h).empty());
    CHECK(stats().runs_with_local_errors >= 4);
    CHECK(stats().runs < 12);
    CHECK(view()->topology().servers.at(0).udp == true);
}

}  // namespace zonewarden::testing
