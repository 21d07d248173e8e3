// Consistency05.
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

// Moves the zone to the servers of a sibling, so that the parent's referral carries their glue.
Zone& move_to_provider(World& world, Zone& zone) {
    Zone& provider = world.add_zone("provider.test");
    for (NameServer* server : provider.servers()) zone.add_ns(*server);
    zone.remove_ns(zone.ns(1));
    zone.remove_ns(zone.ns(2));
    return provider;
}

}  // namespace

TEST_CASE("Consistency05: glue within the zone") {
    play("consistency05",
         {
             {"healthy", "ADDRESSES_MATCH", [](World&, Zone&) {}},
             {"stale glue", "IN_BAILIWICK_ADDR_MISMATCH EXTRA_ADDRESS_CHILD",
              [](World&, Zone& zone) { zone.parent().set("ns1.example A 46.0.0.9"); }},
             {"no such name in the zone", "IN_BAILIWICK_ADDR_MISMATCH", [](World&, Zone& zone) { zone.remove("ns2"); }},
             {"a CNAME in the zone", "IN_BAILIWICK_ADDR_MISMATCH",
              [](World&, Zone& zone) {
                  zone.remove("ns2");
                  zone.add("ns2 CNAME ns1");
              }},
             {"missing glue", "EXTRA_ADDRESS_CHILD",
              [](World&, Zone& zone) { zone.parent().remove("ns1.example", RrType::aaaa); }},
             {"a name in a subzone", "ADDRESSES_MATCH",
              [](World& world, Zone& zone) { zone.add_ns(world.add_zone("sub.example.test").ns(1)); }},
             {"one lame server", "ADDRESSES_MATCH", [](World&, Zone& zone) { zone.ns(1).forget(zone); }},
             {"all servers lame", "CHILD_ZONE_LAME",
              [](World&, Zone& zone) { zone.quirk(quirks::rcode(Rcode::refused)); }},
             {"a time-out proves no mismatch", "",
              [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::aaaa, quirks::silent)); }},
             {"disjoint NS sets are not lame", "IN_BAILIWICK_ADDR_MISMATCH EXTRA_ADDRESS_CHILD",
              [](World& world, Zone& zone) {
                  zone.remove("@", RrType::ns);
                  zone.remove("ns1");
                  zone.remove("ns2");
                  zone.add_child_ns(world.add_server("other.example.test"));
              }},
         },
         Level::info);
}

TEST_CASE("Consistency05: glue outside the zone") {
    play("consistency05",
         {
             {"healthy", "ADDRESSES_MATCH", [](World& world, Zone& zone) { move_to_provider(world, zone); }},
             {"stale glue", "OUT_OF_BAILIWICK_ADDR_MISMATCH",
              [](World& world, Zone& zone) { move_to_provider(world, zone).set("ns1 A 46.0.0.9"); }},
             {"stale glue in a referral with the AA flag", "OUT_OF_BAILIWICK_ADDR_MISMATCH",
              [](World& world, Zone& zone) {
                  move_to_provider(world, zone).set("ns1 A 46.0.0.9");
                  zone.parent().quirk([](Exchange& exchange) {
                      if (exchange.name() == Name("example.test")) exchange.reply.aa = true;
                  });
              }},
             {"missing glue", "ADDRESSES_MATCH",
              [](World& world, Zone& zone) {
                  move_to_provider(world, zone).parent().remove("ns1.provider", RrType::aaaa);
              }},
             {"a time-out proves no mismatch", "",
              [](World& world, Zone& zone) {
                  move_to_provider(world, zone).quirk(quirks::on(RrType::aaaa, quirks::silent));
              }},
         },
         Level::info);
}

TEST_CASE_FIXTURE(Example, "Consistency05 names the wrong glue and the missing glue") {
    zone.parent().set("ns1.example A 46.0.0.9");
    const Outcome outcome = check("consistency05");
    CHECK(outcome.arg("IN_BAILIWICK_ADDR_MISMATCH", "servers") ==
          Value(Servers{{zone.ns(1).name(), IpAddress("46.0.0.9")}}).text());
    CHECK_FALSE(outcome.has("NO_RESPONSE"));
    CHECK(outcome.addresses("EXTRA_ADDRESS_CHILD") == Addresses{zone.ns(1).ipv4()});
}

}  // namespace zonewarden::testing
