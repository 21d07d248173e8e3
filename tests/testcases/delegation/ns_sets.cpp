// Delegation01 to 03 and 05 to 07.
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

void drop_addresses(Zone& zone, std::string_view host, RrType type) {
    zone.remove(host, type);
    zone.parent().remove(zone.absolute(host), type);
}

void add_long_names(World& world, Zone& zone, std::string_view letters) {
    for (const char letter : letters) zone.add_ns(world.add_server(std::string(63, letter) + ".example.test"));
}

}  // namespace

TEST_CASE("Delegation01") {
    play("delegation01",
         {
             {"healthy", "", [](World&, Zone&) {}},
             {"one name at the parent", "NOT_ENOUGH_NS_DEL NOT_ENOUGH_IPV4_NS_DEL NOT_ENOUGH_IPV6_NS_DEL",
              [](World&, Zone& zone) { zone.delegate_to({&zone.ns(1)}); }},
             {"one name in the zone", "NOT_ENOUGH_NS_CHILD NOT_ENOUGH_IPV4_NS_CHILD NOT_ENOUGH_IPV6_NS_CHILD",
              [](World&, Zone& zone) { zone.set("@ NS ns1"); }},
             {"two addresses of one name", "NOT_ENOUGH_IPV4_NS_CHILD",
              [](World&, Zone& zone) {
                  zone.remove("ns2", RrType::a);
                  zone.add("ns1 A 46.0.0.9");
              }},
             {"no IPv4", "NO_IPV4_NS_DEL NO_IPV4_NS_CHILD",
              [](World&, Zone& zone) {
                  for (const char* host : {"ns1", "ns2"}) drop_addresses(zone, host, RrType::a);
              }},
             {"no IPv6", "NO_IPV6_NS_DEL NO_IPV6_NS_CHILD",
              [](World&, Zone& zone) {
                  for (const char* host : {"ns1", "ns2"}) drop_addresses(zone, host, RrType::aaaa);
              }},
             {"the zone's address does not make up for missing glue", "NOT_ENOUGH_IPV6_NS_DEL",
              [](World&, Zone& zone) { zone.parent().remove("ns2.example", RrType::aaaa); }},
             {"no IPv6 glue at all", "NO_IPV6_NS_DEL",
              [](World&, Zone& zone) {
                  for (const char* host : {"ns1.example", "ns2.example"}) zone.parent().remove(host, RrType::aaaa);
              }},
             {"the monitor has no IPv6", "", [](World& world, Zone&) { world.settings.profile.ipv6 = false; }},
             {"a time-out on the NS query", "",
              [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::ns, quirks::silent)); }},
             {"a time-out on the AAAA query", "",
              [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::aaaa, quirks::silent)); }},
             {"a failed look-up is not a missing address", "",
              [](World& world, Zone& zone) {
                  Zone& provider = world.add_zone("provider.other");
                  zone.add_ns(provider.ns(1));
                  zone.remove_ns(zone.ns(2));
                  provider.quirk(quirks::silent);
              }},
         });
}

TEST_CASE("Delegation02") {
    play("delegation02",
         {
             {"healthy", "", [](World&, Zone&) {}},
             {"in the glue", "DEL_NS_SAME_IP SAME_IP_ADDRESS",
              [](World&, Zone& zone) { zone.parent().add("ns2.example A " + zone.ns(1).ipv4().text()); }},
             {"in the zone", "CHILD_NS_SAME_IP SAME_IP_ADDRESS",
              [](World&, Zone& zone) { zone.add("ns2 AAAA " + zone.ns(1).ipv6().text()); }},
             {"letter case makes no second name", "", [](World&, Zone& zone) { zone.ns(1).quirk(quirks::upper_case); }},
         });
}

TEST_CASE_FIXTURE(Example, "Delegation03 counts the octets of the smallest referral") {
    // Header 12, question 259, two NS records of 18, an A record of 16 and an AAAA record of 28.
    CHECK(check("delegation03").arg("REFERRAL_SIZE_OK", "size") == "351");
    add_long_names(world, zone, "ab");
    CHECK(check("delegation03").arg("REFERRAL_SIZE_OK", "size") == "507");
    zone.add_ns(world.add_server("c.example.test"));
    CHECK(check("delegation03").arg("REFERRAL_SIZE_TOO_LARGE", "size") == "523");
}

TEST_CASE_FIXTURE(Example, "Delegation03 needs no glue when a server lies outside the parent") {
    zone.add_ns(world.add_zone("provider.other").ns(1));
    CHECK(check("delegation03").arg("REFERRAL_SIZE_OK", "size") == std::to_string(12 + 259 + 18 + 18 + 32));
}

TEST_CASE_FIXTURE(Example, "Delegation03 fills the question to 255 octets whatever the zone's length") {
    for (const std::size_t length : {54U, 55U, 56U, 57U}) {
        const Zone& other = world.add_zone(std::string(length, 'x') + ".test");
        CHECK(world.check(other, "delegation03").arg("REFERRAL_SIZE_OK", "size") == "351");
    }
}

TEST_CASE("Delegation05") {
    play("delegation05",
         {
             {"healthy", "NO_NS_CNAME", [](World&, Zone&) {}},
             {"a CNAME in the zone", "NS_IS_CNAME",
              [](World&, Zone& zone) { zone.add_all({"@ NS ns3", "ns3 CNAME ns1"}); }},
             {"a CNAME in a subzone", "NS_IS_CNAME",
              [](World& world, Zone& zone) {
                  world.add_zone("sub.example.test").add("alias CNAME ns1.example.test.");
                  zone.add("@ NS alias.sub");
              }},
             {"a CNAME elsewhere", "NS_IS_CNAME",
              [](World& world, Zone& zone) {
                  world.add_zone("provider.test").add("alias CNAME ns1.example.test.");
                  zone.add("@ NS alias.provider.test.");
              }},
             {"a loop of CNAMEs", "NS_IS_CNAME",
              [](World& world, Zone& zone) {
                  world.add_zone("provider.test").add_all({"one CNAME two", "two CNAME one"});
                  zone.add("@ NS one.provider.test.");
              }},
             {"a name that does not exist", "UNEXPECTED_RCODE NO_NS_CNAME",
              [](World&, Zone& zone) { zone.add("@ NS ns3"); }},
             {"a lame server", "UNEXPECTED_RCODE NO_NS_CNAME", [](World&, Zone& zone) { zone.ns(2).forget(zone); }},
             {"a silent server", "NO_NS_CNAME", [](World&, Zone& zone) { zone.ns(2).quirk(quirks::silent); }},
         },
         Level::info);
}

TEST_CASE_FIXTURE(Example, "Delegation06 judges each address of a server") {
    CHECK(check("delegation06").tags(Level::info) == "SOA_EXISTS");
    zone.ns(1).quirk(quirks::rcode(Rcode::servfail));
    zone.ns(2).quirk(quirks::on(Family::ipv6, [](Exchange& exchange) { exchange.strip(RrType::soa); }));
    const Outcome outcome = check("delegation06");
    CHECK(outcome.tags(Level::info) == "SOA_NOT_EXISTS");
    CHECK(outcome.addresses("SOA_NOT_EXISTS") == Addresses{zone.ns(2).ipv6()});
    zone.ns(2).quirk([](Exchange& exchange) { exchange.strip(RrType::soa); });
    CHECK(check("delegation06").addresses("SOA_NOT_EXISTS") == Addresses{zone.ns(2).ipv4(), zone.ns(2).ipv6()});
}

TEST_CASE("Delegation07") {
    play("delegation07",
         {
             {"healthy", "NAMES_MATCH", [](World&, Zone&) {}},
             {"letter case", "NAMES_MATCH", [](World&, Zone& zone) { zone.parent().quirk(quirks::upper_case); }},
             {"order", "NAMES_MATCH", [](World&, Zone& zone) { zone.quirk(quirks::reversed); }},
             {"more at the parent", "EXTRA_NAME_PARENT", [](World&, Zone& zone) { zone.set("@ NS ns1"); }},
             {"more in the zone", "EXTRA_NAME_CHILD", [](World&, Zone& zone) { zone.delegate_to({&zone.ns(1)}); }},
             {"disjoint", "EXTRA_NAME_PARENT EXTRA_NAME_CHILD TOTAL_NAME_MISMATCH",
              [](World&, Zone& zone) { zone.set("@ NS ns3"); }},
             {"a time-out proves no mismatch", "",
              [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::ns, quirks::silent)); }},
         },
         Level::info);
}

}  // namespace zonewarden::testing
