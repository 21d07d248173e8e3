#include <cerrno>
#include <set>

#include "engine/runner/engine.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

Outcome check_with(Engine& engine, World& world, const Zone& zone) {
    return Outcome(world.clock.run(engine.check(zone.name(), world.options)));
}

void make_root_public(World& world) {
    for (Server& server : world.settings.root) server.ns = Name("a.root-servers.net");
}

}  // namespace

TEST_CASE_FIXTURE(Example, "a run asks each distinct question once") {
    zone.sign();
    world.network.keeps_log = true;
    const Outcome outcome = check();
    std::set<Bytes> distinct;
    for (SentQuery& sent : world.network.log) {
        sent.query.id = 0;
        distinct.insert(sent.server.text() + std::string(to_text(sent.protocol)) + sent.query.encode());
    }
    CHECK(outcome.problems().empty());
    CHECK(distinct.size() == world.network.log.size());
}

TEST_CASE_FIXTURE(Example, "runs that start together share their questions to the root") {
    const Zone& other = world.add_zone("other.test", zone.servers());
    world.options.enabled = TestSet::named("basic01");
    Engine engine(world.clock, world.network, world.settings);
    world.clock.run(when_all(Names{zone.name(), other.name()},
                             [&](const Name& name) { return engine.check(name, world.options); }));
    CHECK(world.network.sent_to(world.root().ns(1).ipv4()) == 3);
}

TEST_CASE_FIXTURE(Example, "a change in the zone or its delegation shows in the very next run") {
    Engine engine(world.clock, world.network, world.settings);
    CHECK_FALSE(check_with(engine, world, zone).has("B01_NO_CHILD"));
    zone.undelegate();
    CHECK(check_with(engine, world, zone).has("B01_NO_CHILD"));
}

TEST_CASE_FIXTURE(Example, "a report does not depend on which server answers first") {
    zone.sign();
    zone.quirk(quirks::on(Protocol::tcp, quirks::not_authoritative));
    const std::string expected = check().text();
    std::mt19937 random(3);
    const Quirk jitter = [&random](Exchange& e) { e.delay = std::chrono::milliseconds(random() % 300); };
    zone.quirk(jitter);
    zone.parent().quirk(jitter);
    for (int round = 0; round < 3; ++round) CHECK(check().text() == expected);
}

TEST_CASE_FIXTURE(Example, "silence costs few time-outs") {
    zone.sign();
    SUBCASE("to EDNS") {
        zone.ns(2).quirk([](Exchange& e) {
            if (e.query.edns) e.drop();
        });
    }
    SUBCASE("to everything") { zone.ns(2).quirk(quirks::silent); }
    const Outcome outcome = check();
    CHECK_FALSE(outcome.has("RUN_INCOMPLETE"));
    CHECK(outcome.report().duration <= std::chrono::seconds(20));
    CHECK(outcome.report().had_timeout == std::array{true, true});
}

TEST_CASE_FIXTURE(Example, "time spent waiting for the limits does not count against the deadline") {
    world.settings.pacing.queries_per_second = 2;
    world.settings.deadline = std::chrono::seconds(20);
    const Outcome outcome = check();
    CHECK(outcome.report().duration > world.settings.deadline);
    CHECK(outcome.problems() == "DS07_NOT_SIGNED DS07_NOT_SIGNED_ON_SERVER");
}

TEST_CASE_FIXTURE(Example, "this host's errors are not blamed on the zone") {
    SUBCASE("from the start") { world.network.local_error = EMFILE; }
    SUBCASE("for TCP alone") {
        zone.quirk(quirks::on(Protocol::tcp, [](Exchange& e) { e.fate = Exchange::Fate::local_error; }));
    }
    const Outcome outcome = check("basic connectivity01 connectivity02");
    CHECK(outcome.tags().empty());
    CHECK(outcome.result("Connectivity02").completion == Completion::inconclusive);
    CHECK_FALSE(outcome.report().local_failure.empty());
}

TEST_CASE_FIXTURE(Example, "nothing is said about a family to which the monitor is blind") {
    world.network.cut(Family::ipv6);
    world.options.blind = {false, true};
    zone.sign();
    const Outcome outcome = check();
    CHECK(outcome.problems().empty());
    CHECK_FALSE(outcome.has("CN01_IPV6_DISABLED"));
    CHECK(outcome.result("Connectivity01").silent_addresses == Addresses{zone.ns(1).ipv6(), zone.ns(2).ipv6()});

    const Zone& only6 = world.add_zone("six.test", {&world.add_server("ns6.example.test", {IpAddress("2a0f::53")})});
    CHECK(world.check(only6).problems().empty());
    zone.quirk(quirks::silent);
    CHECK(check().has("B02_NO_WORKING_NS"));
}

TEST_CASE_FIXTURE(Example, "the probe needs one root server to answer") {
    Engine engine(world.clock, world.network, world.settings);
    world.root().ns(2).quirk(quirks::silent);
    CHECK(world.clock.run(engine.probe(Family::ipv6)) == Reachability::up);
    world.network.cut(Family::ipv6);
    CHECK(world.clock.run(engine.probe(Family::ipv6)) == Reachability::down);
    CHECK(world.clock.run(engine.probe(Family::ipv4)) == Reachability::up);
    world.network.local_error = EMFILE;
    CHECK(world.clock.run(engine.probe(Family::ipv4)) == Reachability::unknown);
}

TEST_CASE_FIXTURE(Example, "under the public root, local addresses are reported but not queried") {
    const Addresses local{IpAddress("10.0.0.1"), IpAddress("127.0.0.1"), IpAddress("169.254.0.1"),
                          IpAddress("fe80::1")};
    zone.add_ns(world.add_server("ns3.example.test", local));
    const auto queried = [&] {
        return std::count_if(local.begin(), local.end(),
                             [&](const auto& each) { return world.network.sent_to(each) > 0; });
    };
    SUBCASE("by default") {
        make_root_public(world);
        const Outcome outcome = check();
        CHECK(queried() == 0);
        CHECK(outcome.addresses("ADDRESS_NOT_QUERIED") == local);
        CHECK_FALSE(outcome.has("CN01_NO_RESPONSE_UDP"));
        return;
    }
    SUBCASE("unless allowed") {
        make_root_public(world);
        world.settings.allow_local_addresses = true;
    }
    SUBCASE("or given") {
        make_root_public(world);
        world.options.given_servers = zone.ns(3).servers();
    }
    SUBCASE("or the root is private") {}
    CHECK_FALSE(check().has("ADDRESS_NOT_QUERIED"));
    CHECK(queried() == 4);
}

TEST_CASE_FIXTURE(Example, "a replay gives the same findings later and sends nothing") {
    zone.sign();
    zone.ns(2).quirk(quirks::on(Protocol::tcp, quirks::silent));
    world.options.record = true;
    Engine engine(world.clock, world.network, world.settings);
    check_with(engine, world, zone);
    const Outcome recorded = check_with(engine, world, zone);

    world.clock.run_for(std::chrono::days(100));
    world.options.replay = &recorded.report().exchanges;
    world.options.replay_time = recorded.report().started;
    const auto sent = world.network.sent();
    CHECK(check().text() == recorded.text());
    CHECK(world.network.sent() == sent);
}

TEST_CASE_FIXTURE(Example, "a cancelled run leaves the engine usable") {
    Engine engine(world.clock, world.network, world.settings);
    for (int delay = 10; delay < 300; delay += 40) {
        auto cancelled = engine.check(zone.name(), world.options);
        cancelled.start();
        world.clock.run_for(std::chrono::milliseconds(delay));
    }
    CHECK(check_with(engine, world, zone).has("CN01_OK_UDP"));
}

TEST_CASE_FIXTURE(Example, "the zone's levels go over the profile's, and a hidden tag still gates") {
    zone.ns(2).quirk(quirks::not_authoritative);
    world.options.min_level = Level::warning;
    world.settings.profile.levels["Delegation"]["IS_NOT_AUTHORITATIVE"] = Level::critical;
    CHECK(check("basic delegation04").report().worst() == Level::critical);
    world.options.levels["IS_NOT_AUTHORITATIVE"] = Level::info;
    CHECK_FALSE(check("basic delegation04").report().worst());
}

TEST_CASE_FIXTURE(Example, "a report shows each server's state") {
    zone.sign();
    zone.ns(2).quirk(quirks::on(Protocol::tcp, quirks::port_closed));
    const Report report = check().report();
    REQUIRE(report.servers.size() == 4);
    CHECK(report.parent == Name("test"));
    CHECK(report.servers[0].tcp == true);
    CHECK(report.servers[3].udp == true);
    CHECK(report.servers[3].tcp == false);
    CHECK(report.servers[3].serial == 1);
    CHECK(report.servers[3].signature_expiry == VirtualClock::first_day + std::chrono::days(30));
}

}  // namespace zonewarden::testing
