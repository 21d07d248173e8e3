#include "daemon/cli/network_check.hpp"

#include "tests/support/middlebox.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

struct CheckBehindMiddlebox : Example {
    std::vector<std::string> probe() { return world.clock.run(network.probe(false)); }

    Middlebox middlebox{world, zone};
    Engine engine{world.clock, world.network, world.settings};
    NetworkCheck network{engine};
};

}  // namespace

TEST_CASE_FIXTURE(CheckBehindMiddlebox, "check says that DNS is intercepted") {
    REQUIRE(probe().empty());
    middlebox.rule = Middlebox::answering_resolver;
    Report report = world.clock.run(engine.check(zone.name(), {}));
    world.clock.run(network.verify(report));
    CHECK(report.local_failure == "DNS was intercepted during the run, so its findings may be wrong");
    CHECK_THROWS_WITH(probe(), doctest::Contains("DNS is intercepted"));
}

TEST_CASE_FIXTURE(CheckBehindMiddlebox, "check leaves out what this host cannot use, and says so") {
    middlebox.rule = [](Exchange& exchange) {
        if (exchange.server.family() == Family::ipv6) return Middlebox::refusing_resolver(exchange);
        if (exchange.protocol == Protocol::tcp) exchange.drop();
    };
    CHECK(probe() == std::vector<std::string>{"TCP to port 53 over IPv4 is blocked, so what needs it is not tested",
                                              "DNS over IPv6 is intercepted, so IPv6 addresses are not tested"});
    zone.sign();
    RunOptions options;
    network.mark_blind_spots(options);
    CHECK(Outcome(world.clock.run(engine.check(zone.name(), options))).problems().empty());
}

}  // namespace zonewarden::testing
