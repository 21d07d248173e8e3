// Connectivity03 and 04.
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

// Each address of the family, as the AS service sees it.
void announce(World& world, const Zone& zone, Family family, const std::string& asns) {
    const std::string text = asns + (family == Family::ipv4 ? " | 45.0.0.0/8" : " | 2a0e::/16") + " | ZZ";
    for (const NameServer* server : zone.servers()) world.set_origin(server->address(family), {text});
}

}  // namespace

TEST_CASE("Connectivity03") {
    play("connectivity03",
         {
             {"healthy", "", [](World&, Zone&) {}},
             {"one AS for IPv4", "IPV4_ONE_ASN",
              [](World& world, Zone& zone) { announce(world, zone, Family::ipv4, "7"); }},
             {"one AS for IPv6", "IPV6_ONE_ASN",
              [](World& world, Zone& zone) { announce(world, zone, Family::ipv6, "7"); }},
             {"the same two, in any order and form", "IPV4_SAME_ASN IPV6_SAME_ASN",
              [](World& world, Zone& zone) {
                  announce(world, zone, Family::ipv4, "7 4200000000");
                  announce(world, zone, Family::ipv6, "7 8");
                  world.set_origin(zone.ns(1).ipv4(), {"4200000000  7|45.0.0.0/8"});
                  world.set_origin(zone.ns(1).ipv6(), {"8 | 2a0e::/16", "7 | 2a0e::/16"});
              }},
             {"the most specific prefix counts", "",
              [](World& world, Zone& zone) {
                  announce(world, zone, Family::ipv4, "7");
                  world.set_origin(zone.ns(1).ipv4(),
                                   {"7 | 45.0.0.0/8", "8 | 45.0.0.0/16", "7 | 44.0.0.0/7", "a remark"});
              }},
             {"not announced", "EMPTY_ASN_SET IPV4_ONE_ASN",
              [](World& world, Zone& zone) { world.set_origin(zone.ns(1).ipv4(), {}); }},
             {"an unreadable answer proves no lack of spread", "ERROR_ASN_DATABASE",
              [](World& world, Zone& zone) { world.set_origin(zone.ns(1).ipv4(), {"AS7 | 45.0.0.0/8"}); }},
         });
}

TEST_CASE("Connectivity04") {
    play("connectivity04",
         {
             {"healthy", "", [](World&, Zone&) {}},
             {"one IPv4 prefix", "CN04_IPV4_SAME_PREFIX CN04_IPV4_SINGLE_PREFIX",
              [](World& world, Zone& zone) { announce(world, zone, Family::ipv4, "7"); }},
             {"one IPv6 prefix", "CN04_IPV6_SAME_PREFIX CN04_IPV6_SINGLE_PREFIX",
              [](World& world, Zone& zone) { announce(world, zone, Family::ipv6, "7"); }},
             {"a third server elsewhere", "CN04_IPV4_SAME_PREFIX",
              [](World& world, Zone& zone) {
                  announce(world, zone, Family::ipv4, "7");
                  zone.add_ns(world.add_server("ns3.example.test"));
              }},
             {"two names of one address", "",
              [](World&, Zone& zone) { zone.add_all({"@ NS alpha", "alpha A " + zone.ns(1).ipv4().text()}); }},
             {"not announced", "CN04_EMPTY_PREFIX_SET",
              [](World& world, Zone& zone) { world.set_origin(zone.ns(1).ipv4(), {}); }},
             {"no prefix in the text", "CN04_EMPTY_PREFIX_SET",
              [](World& world, Zone& zone) { world.set_origin(zone.ns(1).ipv4(), {"", "|", "7 | 45.0.0.0/99"}); }},
             {"a prefix without the address", "CN04_ERROR_PREFIX_DATABASE",
              [](World& world, Zone& zone) { world.set_origin(zone.ns(1).ipv4(), {"7 | 46.0.0.0/8"}); }},
         });
}

TEST_CASE_FIXTURE(Example, "An outage of the AS service is the monitor's problem") {
    SUBCASE("silent") { world.as_zone().quirk(quirks::silent); }
    SUBCASE("failing") { world.as_zone().quirk(quirks::rcode(Rcode::servfail)); }
    SUBCASE("gone") { world.as_zone().undelegate(); }

    const auto outcome = check("connectivity03 connectivity04");
    CHECK(outcome.tags(Level::info) == "CN04_ERROR_PREFIX_DATABASE ERROR_ASN_DATABASE");
    for (const char* testcase : {"connectivity03", "connectivity04"}) {
        CHECK(outcome.result(testcase).completion == Completion::skipped);
    }
    for (const char* tag : {"ERROR_ASN_DATABASE", "CN04_ERROR_PREFIX_DATABASE"}) {
        CHECK(outcome.findings(tag).at(0)->tag->nature == Nature::monitors_problem);
    }
}

TEST_CASE_FIXTURE(Example, "The next AS service replaces one that fails") {
    world.add_zone("down.test").quirk(quirks::silent);
    world.settings.profile.asn_sources = {Name("gone.test"), Name("down.test"), world.as_zone().name()};
    CHECK(check("connectivity03").tags(Level::info) == "IPV4_DIFFERENT_ASN IPV6_DIFFERENT_ASN");
}

TEST_CASE_FIXTURE(Example, "An AS service need not be a zone of its own") {
    zone.add("origin.routes TXT here");
    world.settings.profile.asn_sources = {zone.absolute("routes")};
    CHECK(check("connectivity03").tags() == "EMPTY_ASN_SET");
}

}  // namespace zonewarden::testing
