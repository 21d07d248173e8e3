// A zone's health in the monitor, and how causes bear on its other findings.
#include "engine/runner/catalogue.hpp"
#include "engine/testcases/health/health01.hpp"
#include "tests/monitor/rig.hpp"
#include "tests/support/quirks.hpp"

namespace zonewarden::testing {
namespace {

struct HealthRig : Rig {
    HealthRig() { enable_only("health basic connectivity01 dnssec04 dnssec07 dnssec09 chain"); }

    std::string health() const { return std::string(to_text(view()->health())); }
    void start_healthy() {
        start();
        REQUIRE(pass(1min).empty());
        REQUIRE(health() == "ok");
    }
    void sign_until(std::chrono::seconds left) {
        zone.resign({.signatures = {.inception = -std::chrono::days(30), .expiration = left}});
        zone.stall_signer();
    }
    void finish_run() {
        const std::uint64_t before = stats().runs;
        REQUIRE(world.clock.run_until([&] { return stats().runs > before; }));
    }
    void check_all_servers_down(std::size_t count) const {
        CHECK(view()->servers().size() == count);
        for (const ServerStatus& status : view()->servers()) CHECK(status.udp == false);
    }
};

}  // namespace

TEST_CASE_FIXTURE(HealthRig, "health is unknown until a first cause is confirmed, whose event leads") {
    sign_until(-1min);
    start();
    CHECK(health() == "unknown");
    CHECK(pass(20s).empty());
    CHECK(view()->last_run);
    CHECK(health() == "unknown");
    CHECK_FALSE(store.zones.at(zone.name()).last_start);

    CHECK(pass(20s).starts_with("raised H01_SIGNATURE_EXPIRED; "));
    CHECK(health() == "down");
    CHECK(store.events.back().explained_by == &health01::signature_expired);
    start();
    CHECK(health() == "down");

    zone.resign();
    CHECK(pass(one_round).starts_with("cleared H01_SIGNATURE_EXPIRED; "));
    CHECK(store.events.back().explained_by == &health01::signature_expired);
    CHECK(health() == "ok");
}

TEST_CASE_FIXTURE(HealthRig, "health is unknown while Health01 is skipped or cannot judge") {
    start_healthy();
    SUBCASE("skipped") {
        settings.skip = testcases_named("health");
        reload();
    }
    SUBCASE("cut off by the deadline") {
        zone.quirk(quirks::on(RrType::txt, quirks::silent));
        world.settings.deadline = 2s;
        reload();
        pass(one_round);
        CHECK_FALSE(store.zones.at(zone.name()).last_start);
    }
    CHECK(health() == "unknown");
}

TEST_CASE_FIXTURE(HealthRig, "a cause that only degrades a zone keeps its lower level, also over a reload") {
    zone.ns(2).quirk(quirks::silent);
    start();
    CHECK(pass(2min).starts_with("raised H01_SERVER_SILENT"));
    CHECK(store.events.front().finding.level == Level::warning);
    CHECK(health() == "degraded");
    reload();
    CHECK(pass(1min).empty());
}

TEST_CASE_FIXTURE(HealthRig, "a cause's new health is confirmed and logged even if its level and servers stay") {
    enable_only("health");
    settings.levels["H01_SERVER_SILENT"] = Level::warning;
    zone.ns(2).quirk(quirks::silent);
    start();
    REQUIRE(pass(2min) == "raised H01_SERVER_SILENT");
    zone.remove_ns(zone.ns(1));
    CHECK(pass(2h) == "changed H01_SERVER_SILENT");
    CHECK(health() == "down");
}

TEST_CASE_FIXTURE(HealthRig, "warnings of an outage stay open during it, and go with it") {
    sign_until(2h);
    start();
    REQUIRE(mentions(pass(1min), "raised REMAINING_SHORT"));
    CHECK(health() == "at_risk");

    const std::string outage = pass(3h);
    CHECK(outage.starts_with("raised H01_SIGNATURE_EXPIRED"));
    CHECK_FALSE(mentions(outage, "cleared"));
    CHECK(health() == "down");
    CHECK(view()->signature_expiry < world.clock.wall_time());

    zone.resign();
    REQUIRE(world.clock.run_until([&] { return health() != "down"; }));
    CHECK(health() == "ok");
    CHECK(open_tags().empty());
}

TEST_CASE_FIXTURE(HealthRig, "a symptom waits for its cause, and a warning for the outage, at other intervals too") {
    settings.intervals = {{testcases_named("health"), 24h}};
    sign_until(2h);
    start();
    pass(1min);
    const std::string outage = pass(3h);
    CHECK(outage.starts_with("raised H01_SIGNATURE_EXPIRED"));
    CHECK_FALSE(mentions(outage, "cleared"));
}

TEST_CASE_FIXTURE(HealthRig, "a zone does not look healthy between two causes") {
    enable_only("health");
    sign_until(-1min);
    start();
    REQUIRE(pass(1min) == "raised H01_SIGNATURE_EXPIRED");
    zone.resign();
    finish_run();
    zone.unsign();
    CHECK(pass(40s).empty());
    CHECK(pass(1min) == "raised H01_DS_MISMATCH; cleared H01_SIGNATURE_EXPIRED");
}

TEST_CASE_FIXTURE(HealthRig, "an outage ends although this host has lost an address family") {
    sign_until(-1min);
    start();
    pass(1min);
    world.network.cut(Family::ipv6);
    CHECK(pass(one_round).empty());
    zone.resign();
    pass(one_round);
    CHECK(health() == "ok");
}

TEST_CASE_FIXTURE(HealthRig, "a dead zone's servers are down, and its chain of trust is not secure") {
    start_healthy();
    REQUIRE(view()->trust == Trust::secure);
    SUBCASE("the servers are silent") { zone.quirk(quirks::silent); }
    SUBCASE("the delegation is gone") { zone.undelegate(); }
    pass(2h);
    CHECK(health() == "down");
    CHECK(view()->trust == Trust::unknown);
    check_all_servers_down(4);
}

TEST_CASE_FIXTURE(HealthRig, "a server whose address cannot be looked up any more is down, until it is removed") {
    Zone& provider = world.add_zone("provider.example");
    NameServer& own = zone.ns(1);
    NameServer& other = zone.ns(2);
    zone.add_ns(provider.ns(1));
    zone.remove_ns(own);
    zone.remove_ns(other);
    start_healthy();
    provider.quirk(quirks::silent);
    pass(3h);
    check_all_servers_down(2);

    zone.add_ns(own);
    zone.remove_ns(provider.ns(1));
    pass(2h);
    REQUIRE(view()->servers().size() == 2);
    CHECK(view()->servers().front().server.ns == own.name());
}

}  // namespace zonewarden::testing
