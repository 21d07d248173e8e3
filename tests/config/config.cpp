#include <set>

#include "daemon/zones/shard.hpp"
#include "daemon/zones/zone_lists.hpp"
#include "engine/runner/catalogue.hpp"
#include "tests/config/helpers.hpp"

namespace zonewarden::testing {

using namespace std::chrono_literals;

TEST_CASE("every setting has a default") {
    for (const char* empty :
         {"\n", "# nothing\n", "---\n", "zones:\ndefaults:\nlimits:\n", "{}", "---\nzones: []\n...\n---\n"}) {
        const Config config = config_of(empty);
        CHECK(config.listen.text() == "127.0.0.1:9853");
        CHECK(*config.defaults == ZoneSettings());
        CHECK(config.engine.root.size() == 26);
        CHECK(config.engine.has_public_root());
        CHECK(config.zones.empty());
        CHECK(config.warnings.empty());
    }
}

TEST_CASE("an empty file, as a failed export leaves, gets a warning") {
    CHECK(config_of("").warnings == Warnings{"c.yaml: the file is empty"});
    CHECK(load_config({}).warnings.empty());
}

TEST_CASE("every key reaches its setting, and paths start at the file's folder") {
    const Folder folder;
    folder.write("root.hints", ". NS a.root\na.root A 192.0.2.1\n");
    folder.write("root.ds", ". DS 1 13 2 abcd\n");
    folder.write("profile.yaml", "net: {ipv6: false}\n");
    folder.write("token", "s3cret\r\n");
    folder.write("tsig", "aGVsbG8=\n");
    folder.write("blocklist", repeated("a", 16) + repeated("b", 16));
    const Config config = folder.config(R"(
listen: "[::1]:80"
external_url: https://dns.example.org/zw/
api_token_file: token
state_dir: /srv/state
alert_log: alerts.jsonl
history: {max_age: 7d, max_events: 500, max_evidence_size: 2MB}
hints: root.hints
trust_anchor: root.ds
profile: profile.yaml
key_blocklist: blocklist
allow_local_addresses: yes
port: 5353
source_ipv4: 192.0.2.53
source_ipv6: 2001:db8::53
limits: {queries_per_second: 0, per_server_queries_per_second: 2, queries_in_flight: 3,
         per_server_queries_in_flight: 4, concurrent_runs: 5, deadline: 20s}
shard: {index: 1, count: 3}
zone_lists: [lists/*.txt, {path: /x.csv, column: 2, interval: 1h}]
catalogs:
  - {name: catalog.invalid, primary: 192.0.2.9, refresh: 1m, confirm: 7,
     tsig: {name: Key., algorithm: HMAC-SHA512, secret_file: tsig}}
)");
    CHECK(config.listen.text() == "[::1]:80");
    CHECK(config.listen.is_loopback());
    CHECK(config.listen_location.line == 2);
    CHECK(config.external_url == "https://dns.example.org/zw");
    CHECK(config.api_token == "s3cret");
    CHECK(config.state_dir == "/srv/state");
    CHECK(config.alert_log == folder.path("alerts.jsonl"));
    CHECK(config.history.max_age == 168h);
    CHECK(config.history.max_events == 500);
    CHECK(config.history.max_evidence_bytes == 2 * 1024 * 1024);
    CHECK(config.engine.root == Servers{{Name("a.root"), IpAddress("192.0.2.1")}});
    CHECK(config.engine.trust_anchors == std::vector<Ds>{{1, 13, 2, "\xAB\xCD"}});
    CHECK_FALSE(config.engine.profile.ipv6);
    CHECK(config.engine.key_blocklist->size() == 32);
    CHECK(config.engine.allow_local_addresses);
    CHECK(config.sockets == SocketOptions{5353, IpAddress("192.0.2.53"), IpAddress("2001:db8::53")});
    CHECK(config.engine.pacing == PacingLimits{0, 2, 3, 4});
    CHECK(config.concurrent_runs == 5);
    CHECK(config.engine.deadline == 20s);
    CHECK(config.shard == Shard{1, 3});
    CHECK(config.zone_lists.at(0).pattern == folder.path("lists/*.txt"));
    CHECK(config.zone_lists.at(1).column == "2");
    CHECK(config.zone_lists.at(1).settings->interval == 1h);
    const CatalogSource& catalog = config.catalogs.at(0);
    CHECK(catalog.port == 5353);
    CHECK(catalog.refresh == 1min);
    CHECK(catalog.settings->confirm == 7);
    CHECK(catalog.key == TsigKey{Name("key"), Name("hmac-sha512"), "hello"});
}

TEST_CASE("a zone's keys are laid over the defaults, wherever those stand") {
    const Config config = config_of(R"(
zones:
  - name: example.net
    interval: 1h
    intervals: {basic02: 2m, basic: 3m}
    labels: {team: web, site: ""}
    skip: [Nameserver10]
    levels: {b01_no_child: notice}
    ignore: [{tag: DS07_NOT_SIGNED, until: 2027-03-01, reason: migration}]
    expect: {ns: [B.example., a.example], ds: []}
    server_metrics: off
defaults:
  intervals: {connectivity01: 1m, basic02: 9m}
  labels: {site: eu, tier: gold}
  skip: [zone]
  ignore: [CN01_NO_RESPONSE_UDP]
  recheck: 10s
)");
    const ZoneSettings& zone = *config.zones.at(0).settings;
    CHECK(zone.interval_of(*find_testcase("delegation04")) == 1h);
    CHECK(zone.interval_of(*find_testcase("connectivity01")) == 1min);
    CHECK(zone.interval_of(*find_testcase("basic01")) == 3min);
    CHECK(zone.interval_of(*find_testcase("basic02")) == 2min);
    CHECK(zone.recheck == 10s);
    CHECK(zone.labels == std::map<std::string, std::string>{{"team", "web"}, {"tier", "gold"}});
    CHECK(zone.ignore.size() == 2);
    CHECK(zone.ignore.at(1).reason == "migration");
    CHECK_FALSE(zone.server_metrics);

    const RunOptions options = zone.run_options(Profile());
    CHECK(options.enabled == TestSet::all() - TestSet::named("zone") - TestSet::named("nameserver10"));
    CHECK(options.levels == LevelOverrides{{"B01_NO_CHILD", Level::notice}});
    CHECK(options.expected_ns == Names{Name("a.example"), Name("b.example")});
    CHECK(options.expected_ds == std::vector<Ds>());
}

TEST_CASE("every escape in a quoted value gives UTF-8") {
    const Config config = config_of(R"(zones: [{name: a.test, labels: {team: "\xE0\_b\Nc"}}])");
    CHECK(config.zones.at(0).settings->labels.at("team") == "\u00E0\u00A0b\u0085c");
    const Config json = config_of(R"({"defaults": {"labels": {"team": "\ud83d\ude00 \\ud83d \u00e0"}}})");
    CHECK(json.defaults->labels.at("team") == "\U0001F600 \\ud83d \u00E0");
}

TEST_CASE("a file may end with an anchored, quoted value") {
    CHECK(config_of("zones: [a.test]\ndefaults:\n  interval: &i \"5m\"\n").defaults->interval == 5min);
}

TEST_CASE("anchors and merge keys work, and own keys outrank merged ones") {
    const Config config = config_of(R"(
x-fast: &fast {interval: 1m, confirm: 3}
x-web: &web {labels: {team: &team web}, interval: 2m}
x-both: &both {<<: [*fast, *web]}
zones:
  - {name: a.test, confirm: 4, <<: *both}
  - {name: b.test, labels: {owner: *team}}
)");
    const ZoneSettings& first = *config.zones.at(0).settings;
    CHECK(first.interval == 1min);
    CHECK(first.confirm == 4);
    CHECK(first.labels.at("team") == "web");
    CHECK(config.zones.at(1).settings->labels.at("owner") == "web");
}

TEST_CASE("a zone may be listed twice, and the mention with settings counts") {
    const Config config = parse_config("zones: [B.test., a.test, {name: b.test, confirm: 5}, b.test]",
                                       {.file = "c.yaml", .zones = {"A.TEST", "b.test", "c.test"}});
    CHECK(names_text(config.zones) == "a.test b.test c.test");
    CHECK(config.zones.at(1).settings->confirm == 5);
}

TEST_CASE("zones with equal settings share them, in YAML and in a large JSON file") {
    std::string yaml = "zones:\n";
    std::string json = "{\"zones\": [";
    for (int i = 0; i < 6000; ++i) {
        const std::string zone = R"({"name": "zone)" + std::to_string(i) + R"(.test", "labels": {"team": "t)" +
                                 std::to_string(i % 3) + "\"}}";
        yaml += "- " + zone + "\n";
        json += zone + ", ";
    }
    json += "\"last.test\"]}";
    for (const std::string& text : {yaml, json, "---\n" + json}) {
        const Config config = config_of(text);
        std::set<SharedZoneSettings> distinct{config.defaults};
        for (const ZoneConfig& zone : config.zones) distinct.insert(zone.settings);
        CHECK(config.zones.size() >= 6000);
        CHECK(distinct.size() == 4);
    }
}

TEST_CASE("flags outrank the file") {
    const Config config =
        parse_config("listen: :1\nport: 2\nshard: {count: 4}\nstate_dir: a",
                     {.file = "c.yaml", .listen = "localhost:3", .state_dir = "b", .port = "4", .shard = "2"});
    CHECK(config.listen.text() == "127.0.0.1:3");
    CHECK(config.listen_location.file == "--listen");
    CHECK(config.state_dir == "b");
    CHECK(config.sockets.port == 4);
    CHECK(config.shard == Shard{2, 4});
    CHECK(config.warnings.empty());
    CHECK(config_of("shard: {count: 4}").warnings.size() == 1);
}

TEST_CASE("shards are even, and a new one takes zones only for itself") {
    std::array<int, 5> sizes{};
    for (int i = 0; i < 10000; ++i) {
        const Name zone("zone" + std::to_string(i) + ".test");
        const unsigned after = shard_of(zone, 5);
        ++sizes.at(after);
        if (after != 4) REQUIRE(after == shard_of(zone, 4));
    }
    for (const int size : sizes) CHECK(std::abs(size - 2000) < 150);
}

TEST_CASE("a zone's shard is the same in every release") {
    std::string shards;
    for (const char* zone : {"example.org", "example.net", "example.com", "."}) {
        shards += std::to_string(shard_of(Name(zone), 1000)) + " ";
    }
    CHECK(shards == "641 182 825 349 ");
}

TEST_CASE("the first mention of a zone decides its settings, and each zone is in one shard") {
    Config config = config_of("zones: [{name: b.test, confirm: 5}]");
    const auto listed = std::make_shared<const ZoneSettings>(ZoneSettings{.confirm = 6});
    const ZoneConfigs others{{Name("c.test"), listed}, {Name("b.test"), listed}, {Name("c.test"), config.defaults}};
    const ZoneConfigs zones = watched_zones(config, others);
    CHECK(names_text(zones) == "b.test c.test");
    CHECK(zones.at(0).settings->confirm == 5);
    CHECK(zones.at(1).settings->confirm == 6);

    std::size_t watched = 0;
    for (config.shard = {0, 3}; config.shard.index < 3; ++config.shard.index)
        watched += watched_zones(config, others).size();
    CHECK(watched == 2);
}

TEST_CASE("the example configuration is valid") {
    CHECK(load_config({.file = SOURCE_DIR "/config/zonewarden.yaml"}).warnings.empty());
}

}  // namespace zonewarden::testing
