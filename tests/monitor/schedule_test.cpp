#include "tests/monitor/rig.hpp"

namespace zonewarden::testing {
namespace {

// Cheap runs, and the times at which each zone's ended.
struct ScheduleRig : Rig {
    ScheduleRig() {
        enable_only("basic");
        store.on_update = [this](const ZoneUpdate& update) {
            ends[update.record.view->name].push_back(world.clock.now());
        };
    }

    std::uint64_t runs_in(Duration span) {
        const std::uint64_t before = stats().runs;
        world.clock.run_for(span);
        return stats().runs - before;
    }
    std::size_t most_at_once(Duration span) {
        std::size_t most = 0;
        const auto watch = [&] {
            most = std::max(most, stats().runs_in_progress);
            return false;
        };
        world.clock.run_until(watch, span);
        return most;
    }

    std::map<Name, std::vector<Instant>> ends;
};

// A monotonic time that can leap, as it does for a process that was stopped.
class LeapingClock final : public Clock {
public:
    Instant now() const override { return now_; }
    WallTime wall_time() const override { return VirtualClock::first_day; }
    void leap(Duration span) { now_ += span; }
    void run_for(Duration span) {
        const Instant end = now_ + span;
        for (auto due = next_due(); due && *due <= end; due = next_due()) fire_due(now_ = std::max(now_, *due));
        now_ = end;
    }

private:
    Instant now_ = Instant() + 24h;
};

}  // namespace

TEST_CASE_FIXTURE(ScheduleRig, "the first results come at once, within the limit, and later ones are spread") {
    add_zones(89);
    concurrent_runs = 8;
    start();
    CHECK(most_at_once(20s) == 8);
    CHECK(ends.size() == 90);

    pass(15min);
    std::uint64_t total = 0;
    for (int part = 0; part < 5; ++part) {
        const std::uint64_t runs = runs_in(3min);
        CHECK(runs >= 8);
        CHECK(runs <= 30);
        total += runs;
    }
    CHECK(total == 90);
    CHECK(stats().bottleneck == Bottleneck::none);
}

TEST_CASE_FIXTURE(ScheduleRig, "each test case runs at its own interval") {
    enable_only("basic connectivity01 connectivity02");
    settings.intervals = {{testcases_named("connectivity01"), 1min}};
    std::size_t over_tcp = 0;
    // A run that finds nothing new asks one of the four addresses.
    zone.quirk(quirks::on(Protocol::tcp, quirks::on(RrType::soa, [&](Exchange&) { ++over_tcp; })));
    start();
    pass(10s);
    over_tcp = 0;
    CHECK(runs_in(1h) == 60);
    CHECK(over_tcp == 4);
    CHECK(view()->topology().servers.at(0).tcp == true);
}

TEST_CASE_FIXTURE(ScheduleRig, "a zone's runs never overlap, and missed ones do not pile up") {
    settings.interval = 1s;
    zone.quirk(quirks::silent);
    start();
    CHECK(most_at_once(1min) == 1);
    CHECK(stats().bottleneck == Bottleneck::none);
    zone.clear_quirks();
    pass(20s);
    CHECK(runs_in(20s) == 20);
}

TEST_CASE_FIXTURE(ScheduleRig, "`check now` runs at once, also if it comes during a run") {
    start();
    pass(10s);
    monitor->check_now(zone.name());
    pass(1ms);
    monitor->check_now(zone.name());
    monitor->check_now(Name("unknown.test"));
    CHECK(runs_in(5s) == 2);
}

TEST_CASE_FIXTURE(ScheduleRig, "zones on dead servers cannot starve the healthy ones") {
    add_zones(9);
    Zone& dead = world.add_zone("dead.test");
    for (int number = 0; number < 60; ++number) add_zone("dead" + std::to_string(number) + ".test", dead.servers());
    dead.ns(1).quirk(quirks::silent);
    dead.ns(2).quirk(quirks::silent);
    settings.interval = 1min;
    concurrent_runs = 4;
    start();
    pass(5min);
    ends.clear();
    pass(5min);
    for (std::size_t healthy = 0; healthy < 10; ++healthy) {
        const std::vector<Instant>& times = ends[watched[healthy]];
        REQUIRE(times.size() == 5);
        for (std::size_t run = 1; run < times.size(); ++run) CHECK((times[run] - times[run - 1] < 62s));
    }
    CHECK(ends.size() == watched.size());
    CHECK(stats().bottleneck == Bottleneck::concurrent_runs);
}

TEST_CASE_FIXTURE(ScheduleRig, "a limit that the intervals cannot be met under is named, and causes no finding") {
    add_zones(39);
    settings.interval = 10s;
    Bottleneck expected = Bottleneck::queries_per_second;
    SUBCASE("overall") { world.settings.pacing.queries_per_second = 20; }
    SUBCASE("for each server") {
        world.settings.pacing.per_server_queries_per_second = 3;
        expected = Bottleneck::per_server_queries_per_second;
    }
    start();
    const std::size_t most = most_at_once(3min);
    if (expected == Bottleneck::queries_per_second) CHECK(most < 20);
    CHECK(stats().bottleneck == expected);
    CHECK(ends.size() == watched.size());

    settings.interval = 15min;
    reload();
    CHECK(pass(5min).empty());
    CHECK(stats().bottleneck == Bottleneck::none);
}

TEST_CASE_FIXTURE(ScheduleRig, "a busy core is named as the bottleneck") {
    add_zones(19);
    settings.interval = 1s;
    concurrent_runs = 1;
    world.network.round_trip = 100ms;
    start();
    monitor->measure_cpu_with([this] { return world.clock.now().time_since_epoch(); });
    pass(30s);
    CHECK(stats().bottleneck == Bottleneck::cpu);
}

TEST_CASE_FIXTURE(ScheduleRig,
                  "a step of the wall clock or a suspend neither stalls the schedule nor runs every zone") {
    add_zones(29);
    start();
    pass(1min);
    SUBCASE("forward, as after a suspend") { world.clock.step_wall_time(72h); }
    SUBCASE("back") { world.clock.step_wall_time(-72h); }
    const std::uint64_t soon = runs_in(1min);
    CHECK(soon < 8);
    CHECK(soon + runs_in(14min) == 30);
}

TEST_CASE_FIXTURE(ScheduleRig, "the schedule outlasts a restart") {
    add_zones(29);
    start();
    pass(20min);
    SUBCASE("at once") {}
    SUBCASE("with the clock set back") { world.clock.step_wall_time(-72h); }
    start();
    CHECK(runs_in(1min) < 8);
    ends.clear();
    pass(15min);
    CHECK(ends.size() == 30);
}

TEST_CASE("a process that was paused for an hour does not run every zone at once") {
    LeapingClock clock;
    FakeNetwork network(clock);
    const Server root{Name("root.test"), IpAddress("192.0.2.1")};
    network.listen(root.address, [](Exchange& exchange) {
        if (exchange.name().is_root()) return exchange.answer({". SOA root.test. hostmaster.test. 1 2 3 4 5"});
        exchange.fail(Rcode::refused);
    });
    ZoneConfigs zones;
    for (char letter = 'a'; letter <= 'z'; ++letter) {
        zones.push_back(
            {Name(std::string(1, letter)), std::make_shared<const ZoneSettings>(ZoneSettings{.confirm = 1})});
    }
    MemoryStore store;
    Monitor monitor(clock, network, store, {.engine = {.root = {root}}}, zones);
    clock.run_for(1min);
    const std::uint64_t before = monitor.snapshot().stats().runs;
    REQUIRE(before >= zones.size());

    clock.leap(1h);
    clock.run_for(1min);
    CHECK(monitor.snapshot().stats().runs - before < 8);
    clock.run_for(14min);
    CHECK(monitor.snapshot().stats().runs - before == zones.size());
}

TEST_CASE_FIXTURE(Rig, "no AS look-up is sent if Connectivity03 and Connectivity04 are skipped") {
    SUBCASE("by default") {}
    SUBCASE("skipped") { settings.skip = testcases_named("connectivity03 connectivity04"); }
    world.network.keeps_log = true;
    start();
    pass(1min);
    const auto is_look_up = [this](const SentQuery& sent) {
        return sent.query.question && sent.query.question->name.is_within(world.as_zone().name());
    };
    CHECK(std::any_of(world.network.log.begin(), world.network.log.end(), is_look_up) == settings.skip.empty());
}

}  // namespace zonewarden::testing
