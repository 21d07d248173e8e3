#include "engine/testcases/chain/chain01.hpp"
#include "tests/http/fixture.hpp"

namespace zonewarden::http_tests {
namespace {

const Server first_ipv4{Name("ns1.test"), IpAddress("192.0.2.1")};
const Server first_ipv6{Name("ns1.test"), IpAddress("2001:db8::1")};
const Server second{Name("ns2.test"), IpAddress("192.0.2.2")};

ConfirmedFinding timeout_of(const Server& server) {
    return found(silent, {{"ns", server.ns}, {"address", server.address}});
}

std::string column(const Json& rows, const char* field) {
    std::string text;
    for (const auto& row : rows) text += (text.empty() ? "" : " ") + row.at(field).get<std::string>();
    return text;
}

struct Populated : Served {
    Populated() {
        status.add("fine.test", {}, {.labels = {{"team", "Web"}}}).trust = Trust::secure;
        status.add("new.test").last_run.reset();
        status.add("noted.test", {found(odd)});
        status.add("old-error.test", {found(wrong, {{"text", "x"}}), found(odd, {}, noon + std::chrono::hours(2))});
        status.add("recent-error.test", {found(wrong, {{"text", "x"}}, noon + std::chrono::hours(1))});
        status.add("xn--bcher-kva.test", {timeout_of(first_ipv4)});
    }

    std::string zones(const std::string& query) const { return column(api("zones?" + query)["zones"], "zone"); }
};

TEST_CASE_FIXTURE(Populated, "the worst zones come first, and among equals the latest to break") {
    CHECK(zones("") == "recent-error.test old-error.test xn--bcher-kva.test noted.test new.test fine.test");
    CHECK(api("status")["zones"] ==
          Json{{"total", 6}, {"critical", 0}, {"error", 2}, {"warning", 1}, {"notice", 1}, {"ok", 1}, {"pending", 1}});
}

TEST_CASE_FIXTURE(Populated, "zones are searched, filtered and paged") {
    CHECK(zones("search=+OLD-error.test.") == "old-error.test");
    CHECK(zones("search=B%C3%BCcher.test") == "xn--bcher-kva.test");
    CHECK(zones("search=web") == "fine.test");
    CHECK(zones("label=team:Web") == "fine.test");
    CHECK(zones("trust=secure") == "fine.test");
    CHECK(zones("level=error") == "recent-error.test old-error.test");
    CHECK(zones("tag=odd") == "old-error.test noted.test");
    CHECK(zones("tag=odd&level=error").empty());
    CHECK(zones("server=NS1.test.") == "xn--bcher-kva.test");
    CHECK(zones("server=192.0.2.1") == "xn--bcher-kva.test");
    CHECK(zones("offset=1&limit=2") == "old-error.test xn--bcher-kva.test");
    CHECK(zones("offset=9223372036854775807").empty());
    CHECK(api("zones?limit=1&level=notice")["total"] == 4);
    CHECK(column(api("findings?search=error")["findings"], "tag") == "WRONG WRONG ODD");
}

TEST_CASE_FIXTURE(Populated, "a bad parameter is named") {
    for (const std::string query : {"limit=0", "limit=1001", "offset=-1", "offset=1x", "level=info", "trust=maybe",
                                    "label=team", "server=a..b", "offset=99999999999999999999"}) {
        CAPTURE(query);
        CHECK(get("/api/v1/zones?" + query).status == 400);
    }
    CHECK(has(get("/api/v1/findings?levle=error").body, R"(did you mean \"level\"?)"));
}

TEST_CASE_FIXTURE(Served, "a zone is found however its name is written") {
    for (const auto* name : {".", "0/25.2.0.192.in-addr.arpa", "xn--bcher-kva.test"}) status.add(name);
    CHECK(api("zones/@")["zone"] == ".");
    CHECK(api("zones/0%2F25.2.0.192.IN-ADDR.arpa.")["zone"] == "0/25.2.0.192.in-addr.arpa");
    CHECK(api("zones/b%C3%BCcher.test")["zone"] == "xn--bcher-kva.test");
    CHECK(get("/api/v1/zones/other.test").status == 404);
    CHECK(get("/api/v1/zones/a..test").status == 400);
}

TEST_CASE_FIXTURE(Served, "one dead server is one group, whatever its zones call it") {
    for (int i = 0; i < 20; ++i) {
        const auto zone = "zone" + std::to_string(i) + ".test";
        const Server ipv4{Name("ns." + zone), first_ipv4.address};
        const Server ipv6{ipv4.ns, first_ipv6.address};
        status
            .add(zone, {timeout_of(ipv4), timeout_of(ipv6),
                        found(odd, {{"addresses", Addresses{ipv4.address, ipv6.address}}})})
            .set_topology({.servers = {{.server = ipv4, .udp = false}, {.server = ipv6, .udp = false}}});
    }
    status.add("other.test", {found(wrong, {{"text", "x"}, {"ns", second.ns}})})
        .set_topology({.servers = {{.server = second, .udp = true}}});

    const auto servers = api("servers")["servers"];
    REQUIRE(servers.size() == 2);
    CHECK(servers[0]["addresses"] == Json::array({"192.0.2.1", "2001:db8::1"}));
    CHECK(servers[0]["names"].size() == 5);
    CHECK(servers[0]["zones_down"] == 20);
    CHECK(servers[0]["tags"] == Json::parse(R"([{"tag":"SILENT","level":"WARNING","zones":20},
                                                {"tag":"ODD","level":"NOTICE","zones":20}])"));
    CHECK(servers[1]["addresses"] == Json::array({"192.0.2.2"}));
    CHECK(servers[1]["zones_down"] == 0);

    // Each row leads to its zones, whether findings give the name or the address.
    CHECK(api("zones?server=192.0.2.1")["total"] == 20);
    CHECK(api("zones?server=192.0.2.2")["total"] == 1);
    CHECK(api("zones?server=ns.zone1.test&tag=odd")["total"] == 1);
}

TEST_CASE_FIXTURE(Served, "the broken link of the chain of trust is marked") {
    const Tag& bogus = chain01::bogus;
    static const TestCase denial{.id = "DNSSEC10"};
    const auto states = [&](Trust trust, std::vector<ConfirmedFinding> findings) {
        auto& zone = status.add("a.test", std::move(findings));
        zone.trust = trust;
        zone.set_topology({.delegation = {second}});
        return column(api("zones/a.test")["chain"], "state");
    };
    const auto broken_at = [&](const char* domain, RrType type) {
        return states(Trust::bogus, {found(bogus, {{"domain", Name(domain)}, {"rrtype", type}})});
    };
    CHECK(states(Trust::secure, {}) == "ok ok ok ok ok");
    CHECK(states(Trust::secure, {found(wrong, {{"text", "x"}}, noon, denial)}) == "ok ok ok ok warning");
    CHECK(states(Trust::insecure, {}) == "ok insecure insecure insecure insecure");
    CHECK(broken_at("test", RrType::dnskey) == "ok broken unknown unknown unknown");
    CHECK(broken_at("a.test", RrType::ds) == "ok ok broken unknown unknown");
    CHECK(broken_at("a.test", RrType::dnskey) == "ok ok ok broken unknown");
    CHECK(broken_at("a.test", RrType::soa) == "ok ok ok ok broken");
}

TEST_CASE_FIXTURE(Served, "text stays text in JSON") {
    status.add("a.test", {found(wrong, {{"text", awkward_text + "\xff"}})},
               {.labels = {{"note", awkward_text + "\u009b"}}});
    const auto body = get("/api/v1/zones/a.test").body;
    CHECK(std::all_of(body.begin(), body.end() - 1, [](char byte) { return byte >= ' ' && byte <= '~'; }));
    CHECK(Json::parse(body)["labels"]["note"] == awkward_text + "\u009b");
    CHECK(Json::accept(get("/api/v1/zones?%FF%1B=1").body));
}

TEST_CASE_FIXTURE(Served, "events are paged by id") {
    status.last_event = 4;
    CHECK(api("events?limit=2")["next_before"] == 3);
    const auto last = api("events?limit=2&before=3");
    CHECK(last["events"].size() == 2);
    CHECK(last["events"][0]["id"] == 2);
    CHECK(last["next_before"].is_null());
}

TEST_CASE_FIXTURE(Served, "evidence is a download") {
    const auto answer = get("/api/v1/events/1/evidence");
    CHECK(answer.body == "recording");
    CHECK(has(answer.head, "Content-Disposition: attachment"));
    CHECK(get("/api/v1/events/2/evidence").status == 404);
}

TEST_CASE_FIXTURE(Served, "the monitor's own problems are reported") {
    status.state.network_up = {true, false};
    CHECK(api("status")["problems"].empty());
    status.state.network_up = {false, std::nullopt};
    status.state.store_healthy = false;
    CHECK(api("status")["problems"].size() == 2);
    CHECK(get("/api/v1/events").status == 500);
    CHECK(has(get("/api/v1/events").body, "disk I/O error"));
}

}  // namespace
}  // namespace zonewarden::http_tests
