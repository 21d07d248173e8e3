// What the engine makes of this host's network, and of servers that it has seen fail.
#include "engine/runner/engine.hpp"
#include "engine/runner/recording.hpp"
#include "engine/testcases/health/summary.hpp"
#include "tests/support/middlebox.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

// One engine for several runs, as in the daemon.
struct LongLived : Example {
    Outcome run() {
        options.record = true;
        Outcome outcome(world.clock.run(engine.check(zone.name(), options)));
        const Recording recording =
            parse_recordings(serialize_recording(outcome.report(), world.settings, options), "r").at(0);
        RunOptions replay = recording.replay_options();
        replay.min_level = options.min_level;
        const Outcome replayed(world.clock.run(engine.check(zone.name(), replay)));
        CHECK(replayed.text(Level::debug) == outcome.text(Level::debug));
        CHECK(replayed.report().local_failure.empty());
        return outcome;
    }
    Reachability probe(Protocol protocol = Protocol::udp) {
        world.clock.run(engine.probe(Family::ipv6, protocol));
        return world.clock.run(engine.probe(Family::ipv4, protocol));
    }
    void block_tcp() {
        middlebox.rule = quirks::on(Protocol::tcp, [](Exchange&) { FAIL_CHECK("TCP was tried"); });
        options.tcp_blocked = {true, true};
    }

    Middlebox middlebox{world, zone};
    Engine engine{world.clock, world.network, world.settings};
    RunOptions options{.min_level = Level::debug};
};

}  // namespace

TEST_CASE_FIXTURE(LongLived, "own network: only an authoritative answer of the root proves it") {
    SUBCASE("a resolver answers") { middlebox.rule = Middlebox::answering_resolver; }
    SUBCASE("a resolver refuses") { middlebox.rule = Middlebox::refusing_resolver; }
    SUBCASE("a portal has one answer for everything") {
        middlebox.rule = [](Exchange& exchange) { exchange.answer({". 60 A 10.0.0.1"}); };
    }
    SUBCASE("a resolver has a copy of the public root zone") {
        world.settings.root.front().ns = Name("a.root-servers.net");
        engine.reconfigure(world.settings);
        middlebox.rule = [](Exchange& exchange) { exchange.reply.ra = true; };
    }
    CHECK(probe() == Reachability::intercepted);
    middlebox.rule = {};
    world.root().ns(2).quirk(quirks::not_authoritative);
    CHECK(probe() == Reachability::up);
}

TEST_CASE_FIXTURE(LongLived, "own network: nothing that was learnt in doubt stays cached") {
    zone.sign();
    REQUIRE(probe() == Reachability::up);
    // The interception begins late in a run, so that only the questions about other names meet it.
    middlebox.rule = [this](Exchange& exchange) {
        if (exchange.name().is_within(zone.name()) || exchange.reply.rcode != Rcode::refused) return;
        exchange.reply.rcode = Rcode::nxdomain;
        Middlebox::answering_resolver(exchange);
    };
    REQUIRE(run().has("IS_A_RECURSOR"));
    middlebox.rule = Middlebox::answering_resolver;
    REQUIRE(probe() == Reachability::intercepted);
    middlebox.rule = {};
    REQUIRE(probe() == Reachability::up);

    world.clock.run_for(std::chrono::seconds(1));
    const Outcome first = run();
    CHECK(first.problems() == "");
    CHECK(first.report().had_suspect_reply == std::array{false, false});
    CHECK(run().report().queries < first.report().queries);
}

TEST_CASE_FIXTURE(LongLived, "own network: blocked TCP is no fault of a zone") {
    middlebox.rule = quirks::on(Protocol::tcp, quirks::silent);
    CHECK(probe(Protocol::udp) == Reachability::up);
    CHECK(probe(Protocol::tcp) == Reachability::down);
    block_tcp();
    zone.sign();
    Health expected = Health::ok;
    SUBCASE("all answers fit") {}
    SUBCASE("the referral needs EDNS") {
        world.zone("test").quirk([](Exchange& exchange) { exchange.reply.tc = !exchange.query.edns; });
    }
    SUBCASE("the keys do not fit") {
        zone.quirk(quirks::on(RrType::dnskey, [](Exchange& exchange) { exchange.reply.tc = true; }));
        expected = Health::unknown;
    }
    const Outcome outcome = run();
    CHECK(outcome.problems().empty());
    CHECK(health01::health_in(outcome.report()) == expected);
    CHECK(outcome.result("Connectivity02").silent_addresses.size() == 4);
    CHECK((outcome.report().results.back().completion == Completion::inconclusive) == (expected == Health::unknown));
}

TEST_CASE_FIXTURE(LongLived, "own network: TCP is still tested over the family that has it") {
    options.tcp_blocked = {false, true};
    zone.ns(2).quirk(quirks::on(Protocol::tcp, quirks::port_closed));
    CHECK(run().addresses("CN02_NO_RESPONSE_TCP") == Addresses{zone.ns(2).ipv4()});
}

TEST_CASE_FIXTURE(LongLived, "server history: a dead address above the zone slows one run, and is still reported") {
    bool dead = false;
    const Quirk fault = [&](Exchange& exchange) {
        if (dead) exchange.drop();
    };
    NameServer* server = &world.root().ns(1);
    SUBCASE("at the root") {}
    SUBCASE("at the TLD") { server = &world.zone("test").ns(1); }
    SUBCASE("at the TLD, while its answers are cached") {
        server = &world.zone("test").ns(1);
        run();
    }
    server->quirk(quirks::on(Family::ipv4, fault));
    zone.sign();
    dead = true;
    CHECK(run().report().duration >= std::chrono::seconds(5));
    for (int round = 0; round < 3; ++round) {
        world.clock.run_for(std::chrono::seconds(10));
        const Outcome outcome = run();
        CHECK(outcome.report().duration < std::chrono::seconds(1));
        CHECK(outcome.addresses("B01_SERVER_ZONE_ERROR") == Addresses{server->ipv4()});
    }

    world.clock.run_for(std::chrono::seconds(10));
    dead = false;
    CHECK_FALSE(run().has("B01_SERVER_ZONE_ERROR"));
}

TEST_CASE_FIXTURE(LongLived, "server history: an address that comes back slow is noticed by the next run") {
    NameServer& server = world.root().ns(1);
    server.quirk(quirks::silent);
    REQUIRE(run().has("B01_SERVER_ZONE_ERROR"));
    server.clear_quirks();
    server.quirk([](Exchange& exchange) { exchange.delay = std::chrono::milliseconds(900); });
    run();
    world.clock.run_for(std::chrono::seconds(1));
    CHECK_FALSE(run().has("B01_SERVER_ZONE_ERROR"));
}

}  // namespace zonewarden::testing
