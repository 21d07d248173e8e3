// Zones that are watched with the keys `ns` and `ds`.
#include "daemon/config/config.hpp"
#include "tests/monitor/rig.hpp"

namespace zonewarden::testing {

TEST_CASE("ns and ds are read as the flags of check are, and replace those of the defaults") {
    const Config config = parse_config(
        "defaults: {ns: [ns.provider.test]}\n"
        "zones: [{name: a.test, ns: [ns1.a.test/10.0.0.53], ds: [4711 13 99 abcd]}, {name: b.test, ns: []}, c.test]",
        {.file = "c.yaml"});
    const auto options = [&](std::size_t index) { return config.zones.at(index).settings->run_options({}); };
    CHECK((options(0).given_servers == Servers{{Name("ns1.a.test"), IpAddress("10.0.0.53")}}));
    CHECK(options(0).given_ds.at(0).keytag == 4711);
    CHECK(options(1).given_servers.empty());
    CHECK((options(2).given_servers == Servers{{Name("ns.provider.test"), {}}}));
    CHECK_THROWS_WITH_AS(parse_config("defaults: {ns: [ns1.test/10.0.0]}", {.file = "c.yaml"}),
                         doctest::Contains("c.yaml:1"), InputError);
}

TEST_CASE_FIXTURE(Rig, "a zone without a delegation is watched on its given servers") {
    zone.undelegate();
    for (const NameServer* server : zone.servers()) append(settings.ns, server->servers());
    settings.ds = {ksk().ds(zone.name())};
    start();
    CHECK(pass(2min) == "");

    SUBCASE("an outage is raised") {
        zone.quirk(quirks::rcode(Rcode::refused));
        CHECK(mentions(pass(one_round), "raised H01_SERVER_LAME"));
    }
    SUBCASE("other DS records are tested at once") {
        settings.ds = {ksk(default_algorithm, 5).ds(zone.name())};
        reload();
        CHECK(mentions(pass(40s), "raised H01_DS_MISMATCH by profile"));
    }
}

}  // namespace zonewarden::testing
