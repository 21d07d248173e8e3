// A zone that leaves the configuration keeps its state for a while, in case that was a mistake.
#include "tests/monitor/rig.hpp"

namespace zonewarden::testing {
namespace {

struct RemovedZone : Rig {
    RemovedZone() {
        keep_removed_zones = 1h;
        enable_only("basic dnssec09 watch01");
        zone.set_signatures(RrType::soa, {.expiration = -1min});
        start();
        REQUIRE(pass(2min) == "raised DS09_SOA_RRSIG_EXPIRED");
        watched.clear();
    }
};

}  // namespace

TEST_CASE_FIXTURE(RemovedZone, "a removed zone that returns in time has its findings and memory, and no events") {
    const ZoneRecord before = store.zones.at(zone.name());
    REQUIRE(before.memory > "");
    std::function<void()> apply = [this] { reload(); };
    SUBCASE("by reloads") {}
    SUBCASE("by restarts") {
        apply = [this] { start(); };
    }
    apply();
    CHECK(view() == nullptr);
    const std::uint64_t sent = world.network.sent_to(zone.ns(1).ipv4());
    CHECK(pass(50min) == "");
    CHECK(world.network.sent_to(zone.ns(1).ipv4()) == sent);
    CHECK(store.zones.at(zone.name()).memory == before.memory);

    watched = {zone.name()};
    apply();
    CHECK((view()->findings == before.view->findings));
    CHECK_FALSE(store.zones.at(zone.name()).removed_at);
    CHECK(pass(30min) == "");
    zone.resign();
    CHECK(pass(one_round) == "cleared DS09_SOA_RRSIG_EXPIRED");
}

TEST_CASE_FIXTURE(RemovedZone, "a removed zone is deleted when its time is up, which a restart does not put off") {
    reload();
    CHECK(pass(40min) == "");
    start();
    CHECK(pass(19min) == "");
    CHECK(pass(2min) == "cleared DS09_SOA_RRSIG_EXPIRED by removed");
    CHECK(store.zones.empty());
}

}  // namespace zonewarden::testing
