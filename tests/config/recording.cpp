#include "engine/runner/recording.hpp"

#include "daemon/cli/print_report.hpp"
#include "daemon/config/input_limits.hpp"
#include "engine/base/text_file.hpp"
#include "engine/runner/engine.hpp"
#include "tests/config/helpers.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

Bytes format_1() { return read_file(SOURCE_DIR "/tests/fixtures/0.1.0/recording.jsonl", mebibyte); }

// Years later, and with nothing on the network.
Report replayed(const Recording& recording) {
    VirtualClock clock;
    clock.step_wall_time(std::chrono::years(5));
    FakeNetwork network(clock);
    Engine engine(clock, network, recording.settings);
    Report report = clock.run(engine.check(recording.zone, recording.replay_options()));
    CHECK(network.sent() == 0);
    return report;
}

}  // namespace

TEST_CASE_FIXTURE(Example, "a replay gives the same findings") {
    Engine engine(world.clock, world.network, world.settings);
    RunOptions options{.record = true};
    zone.sign();
    SUBCASE("a healthy zone") {}
    SUBCASE("an expired signature") { zone.set_signatures(RrType::soa, {.expiration = -std::chrono::minutes(1)}); }
    SUBCASE("a silent server") { zone.ns(2).quirk(quirks::silent); }
    SUBCASE("truncation, and replies from another address") {
        zone.ns(1).quirk([](Exchange& exchange) { exchange.reply.tc = exchange.protocol == Protocol::udp; });
        zone.ns(2).quirk([](Exchange& exchange) { exchange.source = IpAddress("46.9.9.9"); });
    }
    SUBCASE("a run that the deadline cut off") {
        zone.ns(2).quirk(quirks::on(Protocol::tcp, quirks::silent));
        world.settings.deadline = std::chrono::seconds(3);
        engine.reconfigure(world.settings);
    }
    SUBCASE("a blind family") { options.blind = {false, true}; }
    SUBCASE("an undelegated test") {
        options.given_servers = zone.ns(1).servers();
        options.given_ds = {{1, 13, 2, Bytes(32, 'x')}};
    }
    SUBCASE("levels, thresholds and an expectation") {
        options.levels = {{"B01_CHILD_FOUND", Level::error}};
        options.expected_ns = Names{Name("other.test")};
        options.expected_ds = std::vector<Ds>();
        world.settings.profile.levels["Basic"] = {{"B01_PARENT_FOUND", Level::warning}};
        world.settings.profile.thresholds[{"Zone02", "SOA_REFRESH_MINIMUM_VALUE"}] = 1'000'000;
        engine.reconfigure(world.settings);
    }
    SUBCASE("earlier observations, and answers shared from an earlier run") {
        for (const TestResult& result : world.clock.run(engine.check(zone.name(), {})).results) {
            if (result.memory) options.memory.emplace(result.testcase->id, *result.memory);
        }
        zone.add_ns(world.add_server("ns3.example.test"));
    }
    const Report report = world.clock.run(engine.check(zone.name(), options));
    const auto recordings = parse_recordings(serialize_recording(report, world.settings, options), "r");
    REQUIRE(recordings.size() == 1);
    CHECK(report_as_text(replayed(recordings[0]), {.level = Level::info}) ==
          report_as_text(report, {.level = Level::info}));
}

TEST_CASE("a question that a recording lacks is not taken for a silent server") {
    Recording recording = parse_recordings(format_1(), "fixture").at(0);
    recording.exchanges.clear();
    const Outcome outcome(replayed(recording));
    CHECK(outcome.problems().empty());
    CHECK(outcome.report().local_failure == "the recording lacks a question that this run asks");
}

TEST_CASE("bad recordings") {
    const auto error = [](BytesView content) { return error_of([&] { parse_recordings(content, "r"); }); };
    const Bytes good = format_1();
    CHECK(error("\n") == "r: the file has no recording");
    CHECK(error("ns1.example 192.0.2.1 {}").starts_with("r:1: this is not a recording"));
    CHECK(error(good + good.substr(0, 500)) == "r:2: the recording is cut short or damaged");
    CHECK(error(replaced(good, "recording\":1", "recording\":2")).starts_with("r:1: the recording has format 2"));
    CHECK(error(replaced(good, "\"root\"", "\"x\"")) == "r:1: the recording is damaged: key 'root' not found");
    CHECK(error(replaced(good, "\"reply\":\"", "\"reply\":\"x")) ==
          "r:1: the recording is damaged: bad hexadecimal data");
    CHECK(error("{\"zonewarden_recording\":" + repeated("[", 100'000))
              .starts_with("r:1: the recording is over the limit"));
}

}  // namespace zonewarden::testing
