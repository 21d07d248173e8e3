// What the monitor says about zones that break and are fixed.
#include "daemon/findings/retired_tags.hpp"
#include "engine/runner/catalogue.hpp"
#include "engine/runner/recording.hpp"
#include "tests/monitor/rig.hpp"

namespace zonewarden::testing {
namespace {

constexpr std::string_view expired_tag = "DS09_SOA_RRSIG_EXPIRED";

// With few test cases, so that each fault has one tag.
struct Alerts : Rig {
    Alerts() { enable_only("basic connectivity01 dnssec07 dnssec09"); }

    void expire() { zone.set_signatures(RrType::soa, {.expiration = -1min}); }
    void fix() { zone.set_signatures(RrType::soa, {}); }
    void start_expired() {
        expire();
        start();
        REQUIRE(pass(1min) == "raised DS09_SOA_RRSIG_EXPIRED");
    }
    void finish_next_run() {
        const std::uint64_t before = stats().runs;
        REQUIRE(world.clock.run_until([&] { return stats().runs > before; }));
    }
    Addresses blamed() const { return addresses_of(view()->findings.at(0).unpack().servers()); }
};

}  // namespace

TEST_CASE_FIXTURE(Rig, "a healthy zone is seen at once, and gives no event") {
    start();
    CHECK_FALSE(view()->last_run);
    CHECK(pass(5s).empty());
    CHECK(view()->last_run);
    CHECK(view()->trust == Trust::secure);
    CHECK(view()->signature_expiry > world.clock.wall_time());
    const Topology topology = view()->topology();
    CHECK(topology.parent == Name("test"));
    REQUIRE(topology.servers.size() == 4);
    CHECK(topology.servers[0].udp == true);
    CHECK(topology.servers[0].serial == 1);
    CHECK(pass(1h).empty());
    CHECK(stats().runs == 5);
}

TEST_CASE_FIXTURE(Alerts, "a fault at the first run is raised after one recheck, and cleared when it is fixed") {
    expire();
    start();
    CHECK(pass(25s).empty());
    CHECK(pass(10s) == "raised DS09_SOA_RRSIG_EXPIRED");
    CHECK(view()->findings.at(0).first_seen == VirtualClock::first_day);
    CHECK(stats().events(Level::error, EventKind::raised) == 1);
    CHECK(pass(1h).empty());
    fix();
    CHECK(pass(one_round) == "cleared DS09_SOA_RRSIG_EXPIRED");
}

TEST_CASE_FIXTURE(Alerts, "a fault that only one run sees is no event") {
    start();
    for (int blip = 0; blip < 4; ++blip) {
        expire();
        finish_next_run();
        fix();
        CHECK(pass(1min).empty());
    }
}

TEST_CASE_FIXTURE(Alerts, "a finding that comes and goes is reported once as flapping, and stays until it settles") {
    start();
    for (int round = 0; round < 6; ++round) {
        expire();
        const std::string coming = pass(one_round);
        fix();
        const std::string going = pass(one_round);
        if (round < 2) CHECK(going == "cleared DS09_SOA_RRSIG_EXPIRED");
        if (round == 2) CHECK(coming == "raised DS09_SOA_RRSIG_EXPIRED flapping");
        if (round > 2) CHECK((coming + going).empty());
    }
    CHECK(open_tags() == expired_tag);
    SUBCASE("running on") {}
    SUBCASE("across a restart") { start(); }
    CHECK(pass(30min).empty());
    CHECK(pass(1h) == "cleared DS09_SOA_RRSIG_EXPIRED");
}

TEST_CASE_FIXTURE(Alerts, "a zone whose servers all time out raises its CRITICAL and clears nothing") {
    start_expired();
    const auto expiry = view()->signature_expiry;
    zone.quirk(quirks::silent);
    const std::string events = pass(one_round);
    CHECK(mentions(events, "raised B02_NO_WORKING_NS"));
    CHECK(mentions(events, "raised CANNOT_CONTINUE"));
    CHECK_FALSE(mentions(events + pass(1h), expired_tag));
    CHECK(view()->signature_expiry == expiry);

    zone.clear_quirks();
    CHECK_FALSE(mentions(pass(one_round), expired_tag));
    CHECK(open_tags() == expired_tag);
}

TEST_CASE_FIXTURE(Alerts, "a server that times out stays in a finding") {
    start_expired();
    zone.ns(2).quirk(quirks::silent);
    CHECK(pass(one_round) == "raised CN01_NO_RESPONSE_UDP; raised CN01_NO_RESPONSE_UDP");
    fix();
    CHECK(pass(one_round) == "changed DS09_SOA_RRSIG_EXPIRED");
    CHECK(addresses_of(store.events.back().left) == zone.ns(1).addresses());

    SUBCASE("until it answers") { zone.ns(2).clear_quirks(); }
    SUBCASE("until it leaves the NS set") { zone.remove_ns(zone.ns(2)); }
    pass(one_round);
    CHECK(open_tags().empty());
}

TEST_CASE_FIXTURE(Alerts, "a run that meets its deadline clears nothing, and says that it fell short") {
    world.settings.deadline = 3s;
    settings.intervals = {{testcases_named("connectivity01"), 1min}};
    start_expired();
    zone.quirk(quirks::on(RrType::dnskey, quirks::silent));
    CHECK(pass(one_round) == "raised RUN_INCOMPLETE");
    CHECK(pass(1h).empty());
    zone.clear_quirks();
    CHECK(pass(one_round) == "cleared RUN_INCOMPLETE");
}

TEST_CASE_FIXTURE(Rig, "serials that differ only briefly give no event, and a secondary that is stuck does") {
    ZoneData& secondary = zone.on(2);
    start();
    std::uint32_t serial = 1;
    const auto keep_busy = [&](Duration span, bool secondary_follows) {
        std::string events;
        for (Duration spent{}; spent < span; spent += 2min) {
            if (secondary_follows) secondary.set_serial(serial);
            zone.on(1).set_serial(++serial);
            events += pass(2min);
        }
        return events;
    };
    CHECK(keep_busy(2h, true).empty());
    CHECK(mentions(keep_busy(30min, false), "raised MULTIPLE_SOA_SERIALS"));
}

TEST_CASE_FIXTURE(Rig, "an outage of the AS service is counted, and is no event") {
    enable_only("basic connectivity03 connectivity04");
    world.as_zone().quirk(quirks::rcode(Rcode::servfail));
    start();
    CHECK(pass(one_round).empty());
    CHECK(stats().helper_failures > 0);
}

TEST_CASE_FIXTURE(Rig, "the chain of trust turns bogus with its finding, not before") {
    enable_only("basic chain01");
    start();
    pass(10s);
    zone.set_signatures(RrType::dnskey, {.corrupt = true});
    monitor->check_now(zone.name());
    CHECK(pass(10s).empty());
    CHECK(view()->trust == Trust::secure);
    CHECK(pass(30s) == "raised CHAIN_BOGUS");
    CHECK(view()->trust == Trust::bogus);
}

TEST_CASE_FIXTURE(Alerts, "the evidence of an event replays to the same finding") {
    std::string evidence;
    store.on_update = [&evidence](const ZoneUpdate& update) {
        if (update.evidence) evidence = update.evidence();
    };
    start_expired();
    fix();
    const std::vector<Recording> recordings = parse_recordings(evidence, "evidence");
    REQUIRE(recordings.size() == 1);
    Engine engine(world.clock, world.network, recordings[0].settings);
    const Report report = world.clock.run(engine.check(recordings[0].zone, recordings[0].replay_options()));
    const TestResult* result = report.result_of(*find_testcase("DNSSEC09"));
    REQUIRE(result != nullptr);
    CHECK((result->findings.at(0).arguments == view()->findings.at(0).unpack().arguments));
}

TEST_CASE_FIXTURE(Alerts, "after a restart the findings are there at once, and are not raised again") {
    start_expired();
    const WallTime first_seen = view()->findings.at(0).first_seen;
    start();
    CHECK(open_tags() == expired_tag);
    CHECK(pass(1h).empty());
    CHECK(view()->findings.at(0).first_seen == first_seen);
}

TEST_CASE_FIXTURE(Alerts, "a restart between a first observation and its recheck does not cost an interval") {
    expire();
    start();
    finish_next_run();
    start();
    CHECK(pass(40s) == "raised DS09_SOA_RRSIG_EXPIRED");
}

TEST_CASE_FIXTURE(Rig, "Watch's memory is written when it changes, and outlasts a restart") {
    enable_only("basic watch01");
    std::size_t writes = 0;
    store.on_update = [&writes](const ZoneUpdate& update) { writes += update.record.memory ? 1 : 0; };
    start();
    CHECK(pass(1h).empty());
    CHECK(writes == 1);
    monitor.reset();
    zone.add_ns(world.add_server("ns3.example.test"));
    start();
    CHECK(mentions(pass(one_round), "raised"));
}

TEST_CASE_FIXTURE(Alerts, "`ignore` clears at once and says why, and so does its end") {
    start_expired();
    settings.ignore = {{.tag = std::string(expired_tag), .until = world.clock.wall_time() + 2h}};
    reload();
    CHECK(pass(0s) == "cleared DS09_SOA_RRSIG_EXPIRED by ignore");
    CHECK(pass(1h).empty());
    start();
    CHECK(pass(59min).empty());
    CHECK(pass(one_round + 1min) == "raised DS09_SOA_RRSIG_EXPIRED by ignore");
    fix();
    CHECK(pass(one_round) == "cleared DS09_SOA_RRSIG_EXPIRED");
}

TEST_CASE_FIXTURE(Alerts, "`ignore` for one server leaves the others in the finding") {
    start_expired();
    settings.ignore = {{.tag = std::string(expired_tag), .ns = zone.ns(1).name()}};
    reload();
    CHECK(pass(1h) == "changed DS09_SOA_RRSIG_EXPIRED by ignore");
    CHECK(blamed() == zone.ns(2).addresses());
    settings.ignore.clear();
    reload();
    CHECK(pass(one_round) == "changed DS09_SOA_RRSIG_EXPIRED by ignore");
    CHECK(blamed().size() == 4);
}

TEST_CASE_FIXTURE(Alerts, "`levels`, `skip` and the profile mark the events that they cause") {
    start_expired();
    world.settings.profile.levels["DNSSEC"][std::string(expired_tag)] = Level::critical;
    reload();
    CHECK(pass(1h) == "changed DS09_SOA_RRSIG_EXPIRED by profile");
    CHECK(store.events.back().previous_level == Level::error);

    SUBCASE("levels") { settings.levels[std::string(expired_tag)] = Level::info; }
    SUBCASE("skip") { settings.skip = testcases_named("dnssec09"); }
    reload();
    CHECK(pass(1h) == "cleared DS09_SOA_RRSIG_EXPIRED by profile");
    settings = {};
    start();
    CHECK(pass(1min) == "raised DS09_SOA_RRSIG_EXPIRED by profile");
    fix();
    CHECK(pass(one_round) == "cleared DS09_SOA_RRSIG_EXPIRED");
}

TEST_CASE_FIXTURE(Alerts, "a new release marks what it finds first, and clears the tags that it lacks") {
    start();
    pass(1min);
    ZoneView stored = *view();
    ConfirmedFinding& old = stored.findings.emplace_back();
    std::tie(old.testcase, old.tag) = declaration_of("Gone01", "GONE_TAG");
    store.zones.at(zone.name()).view = std::make_shared<const ZoneView>(stored);
    version = "2.0";
    expire();
    start();
    CHECK(pass(1min) == "cleared GONE_TAG by version; raised DS09_SOA_RRSIG_EXPIRED by version");
    fix();
    start();
    CHECK(pass(one_round) == "cleared DS09_SOA_RRSIG_EXPIRED");
}

TEST_CASE_FIXTURE(Alerts, "a reload leaves unchanged zones alone, starts new ones and clears removed ones") {
    start_expired();
    const std::uint64_t runs = stats().runs;
    add_zone("new.test").sign();
    settings.labels["team"] = "web";
    reload();
    CHECK(pass(5s).empty());
    CHECK(stats().runs == runs + 1);
    CHECK(view()->settings->labels.at("team") == "web");

    monitor->check_now(zone.name());
    pass(30ms);
    REQUIRE(monitor->snapshot().zones().size() == 2);
    watched.erase(watched.begin());
    reload();
    CHECK(pass(1h) == "cleared DS09_SOA_RRSIG_EXPIRED by removed");
    CHECK(view() == nullptr);
    CHECK(store.zones.size() == 1);
    CHECK(stats().runs_in_progress == 0);
}

}  // namespace zonewarden::testing
