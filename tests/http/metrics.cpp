#include "daemon/metrics/metrics.hpp"

#include <prometheus/text_serializer.h>

#include "tests/http/fixture.hpp"

namespace zonewarden::http_tests {
namespace {

using Lines = std::vector<std::string>;

Lines lines_with(const std::string& text, std::string_view part) {
    Lines lines;
    for (std::size_t start = 0; start < text.size(); start = text.find('\n', start) + 1) {
        auto line = text.substr(start, text.find('\n', start) - start);
        if (!line.starts_with('#') && has(line, part)) lines.push_back(std::move(line));
    }
    return lines;
}

const ServerStatus working{.server = {Name("ns1.test"), IpAddress("2001:db8::1")},
                           .udp = true,
                           .round_trip = std::chrono::nanoseconds(12'345'678),
                           .serial = 4294967295,
                           .signature_expiry = noon};

TEST_CASE_FIXTURE(Served, "a zone's series") {
    auto& zone = status.add("a.test", {found(silent), found(silent), found(odd)}, {.labels = {{"team", "web"}}});
    zone.trust = Trust::bogus;
    zone.signature_expiry = noon;
    zone.set_topology({.servers = {working, {.server = {Name("ns2.test"), IpAddress("192.0.2.2")}, .udp = false}}});
    const std::string first = R"({zone="a.test",ns="ns1.test",address="2001:db8::1"})";
    CHECK(
        lines_with(get("/metrics").body, "a.test") ==
        Lines{
            R"(zonewarden_findings{zone="a.test",severity="notice"} 1)",
            R"(zonewarden_findings{zone="a.test",severity="warning"} 2)",
            R"(zonewarden_findings{zone="a.test",severity="error"} 0)",
            R"(zonewarden_findings{zone="a.test",severity="critical"} 0)",
            R"(zonewarden_finding{zone="a.test",testcase="Probe01",tag="SILENT",severity="warning"} 2)",
            R"(zonewarden_finding_info{zone="a.test",testcase="Probe01",tag="SILENT",severity="warning",team="web"} 1)",
            R"(zonewarden_zone_info{zone="a.test",team="web"} 1)",
            R"(zonewarden_interval_seconds{zone="a.test"} 900)",
            R"(zonewarden_last_run_timestamp_seconds{zone="a.test"} 1800000000)",
            R"(zonewarden_rrsig_expiry_timestamp_seconds{zone="a.test"} 1800000000)",
            R"(zonewarden_chain_of_trust{zone="a.test"} -1)",
            "zonewarden_server_up" + first + " 1",
            R"(zonewarden_server_up{zone="a.test",ns="ns2.test",address="192.0.2.2"} 0)",
            "zonewarden_server_round_trip_seconds" + first + " 0.012346",
            "zonewarden_server_soa_serial" + first + " 4294967295",
            "zonewarden_server_rrsig_expiry_timestamp_seconds" + first + " 1800000000",
        });
}

TEST_CASE_FIXTURE(Served, "a zone without a run claims no health, and a removed one has no series") {
    status.add("a.test").last_run.reset();
    CHECK(lines_with(get("/metrics").body, "a.test") ==
          Lines{R"(zonewarden_zone_info{zone="a.test"} 1)", R"(zonewarden_interval_seconds{zone="a.test"} 900)"});
    status.views.clear();
    CHECK(lines_with(get("/metrics").body, "a.test").empty());
}

TEST_CASE_FIXTURE(Served, "a zone can turn its servers' series off") {
    status.add("a.test", {}, {.server_metrics = false}).set_topology({.servers = {working}});
    CHECK(lines_with(get("/metrics").body, "zonewarden_server_").empty());
}

TEST_CASE("the exported interval is the shortest of those in use") {
    using std::chrono::minutes;
    ZoneSettings settings{.intervals = {{TestSet::named("nameserver10"), minutes(1)}}};
    CHECK(metrics::shortest_interval(settings) == minutes(1));
    settings.skip = TestSet::named("nameserver10");
    CHECK(metrics::shortest_interval(settings) == minutes(15));
    settings.intervals = {{TestSet::all(), minutes(60)}};
    CHECK(metrics::shortest_interval(settings) == minutes(60));
}

TEST_CASE_FIXTURE(Served, "labels are escaped as prometheus-cpp escapes them") {
    std::string value = "é";
    for (char letter = 1; letter < 127; ++letter) value += letter;
    const auto& zone = status.add(R"(a\.b\"\255.test)", {}, {.labels = {{"note", value}}});

    prometheus::ClientMetric metric;
    metric.label = {{"zone", zone.name.text()}, {"note", value}};
    metric.gauge.value = 1;
    const auto expected = prometheus::TextSerializer().Serialize(
        {{.name = "zonewarden_zone_info", .type = prometheus::MetricType::Gauge, .metric = {metric}}});
    CHECK(lines_with(get("/metrics").body, "zonewarden_zone_info") == lines_with(expected, "zonewarden_zone_info"));
}

TEST_CASE_FIXTURE(Served, "the daemon's series") {
    status.state.network_up[0] = true;
    status.state.events(Level::error, EventKind::raised) = 7;
    status.state.bottleneck = Bottleneck::cpu;
    status.state.run_duration.observe(std::chrono::seconds(2));
    status.state.run_duration.observe(std::chrono::hours(1));
    const auto text = get("/metrics").body;
    CHECK(lines_with(text, "network_up") == Lines{R"(zonewarden_network_up{family="ipv4"} 1)"});
    CHECK(lines_with(text, "changes_total").size() == 12);
    CHECK(has(text, "zonewarden_finding_changes_total{event=\"raised\",severity=\"error\"} 7\n"));
    CHECK(has(text, "zonewarden_falling_behind{bottleneck=\"cpu\"} 1\n"));
    CHECK(has(text, "zonewarden_run_duration_seconds_bucket{le=\"1\"} 0\n"));
    CHECK(has(text, "zonewarden_run_duration_seconds_bucket{le=\"900\"} 1\n"));
    CHECK(has(text, "zonewarden_run_duration_seconds_bucket{le=\"+Inf\"} 2\n"));

    CHECK_FALSE(has(text, "zonewarden_page_info"));
    config.external_url = "https://dns.example.org/status";
    server->reconfigure(config);
    CHECK(has(get("/metrics").body, "zonewarden_page_info{url=\"https://dns.example.org/status\"} 1\n"));
}

TEST_CASE("many zones are written in small chunks, with one header for each family") {
    FakeStatus status;
    for (int i = 0; i < 5000; ++i) {
        auto own = working;
        own.server.ns = Name("ns.zone" + std::to_string(i) + ".test");
        status.add(own.server.ns.parent().text()).set_topology({.servers = {own}});
    }
    std::string all;
    std::size_t largest = 0;
    metrics::ZoneMetrics series(status.zones());
    for (auto chunk = series.next_chunk(); !chunk.empty(); chunk = series.next_chunk()) {
        all += chunk;
        largest = std::max(largest, chunk.size());
    }
    CHECK(largest < 100'000);
    CHECK(lines_with(all, "zone=").size() == 5000 * 11);
    CHECK(lines_with(all, R"(zone="zone999.test",ns="ns.zone999.test")").size() == 4);
    CHECK(std::ranges::count(all, '#') == 2 * 17);
}

}  // namespace
}  // namespace zonewarden::http_tests
