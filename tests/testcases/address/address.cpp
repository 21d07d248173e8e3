#include "engine/testcases/address/special_purpose.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

void add_ns_at(World& world, Zone& zone, const char* address) {
    zone.add_ns(world.add_server("ns3.example.test", {IpAddress(address)}));
}

// Makes the reverse name of the first server's IPv4 address a CNAME.
void cname_ptr(World& world, const Zone& zone, const std::string& target) {
    world.set_ptr(zone.ns(1).ipv4(), {});
    world.reverse_zone().add(zone.ns(1).ipv4().reverse_name().text() + ". CNAME " + target);
}

void remove_ptr(World& world, Zone& zone) { world.set_ptr(zone.ns(2).ipv6(), {}); }
void silence_reverse_zone(World& world, Zone& /*zone*/) { world.reverse_zone().quirk(quirks::silent); }

}  // namespace

TEST_CASE("The most specific special-purpose block decides") {
    using enum address::Purpose;
    for (const auto& [text, purpose] :
         std::initializer_list<std::pair<std::string, address::Purpose>>{{"9.255.255.255", global},
                                                                         {"10.0.0.0", local_use},
                                                                         {"100.127.255.255", local_use},
                                                                         {"100.128.0.0", global},
                                                                         {"172.31.0.1", local_use},
                                                                         {"172.32.0.1", global},
                                                                         {"192.0.0.8", not_global},
                                                                         {"192.0.0.9", global},
                                                                         {"192.0.2.1", documentation},
                                                                         {"198.19.0.1", not_global},
                                                                         {"224.0.0.251", not_global},
                                                                         {"255.255.255.255", not_global},
                                                                         {"::1", local_use},
                                                                         {"::ffff:9.9.9.9", not_global},
                                                                         {"64:ff9b::1", global},
                                                                         {"2001::1", not_global},
                                                                         {"2001:4:112::1", global},
                                                                         {"2001:200::1", global},
                                                                         {"2002::1", not_global},
                                                                         {"2001:db8::1", documentation},
                                                                         {"3fff:fff::1", documentation},
                                                                         {"fd00::1", local_use},
                                                                         {"a00::1", global}}) {
        const std::string& shown = text;
        INFO(shown);
        CHECK(address::purpose_of(IpAddress(text)) == purpose);
    }
}

TEST_CASE("Address01") {
    play("address01",
         {
             {"healthy", "", [](World&, Zone&) {}},
             {"documentation", "A01_DOCUMENTATION_ADDR",
              [](World& world, Zone& zone) { add_ns_at(world, zone, "2001:db8::53"); }},
             {"private", "A01_LOCAL_USE_ADDR", [](World& world, Zone& zone) { add_ns_at(world, zone, "10.0.0.53"); }},
             {"benchmarking", "A01_ADDR_NOT_GLOBALLY_REACHABLE",
              [](World& world, Zone& zone) { add_ns_at(world, zone, "198.18.0.53"); }},
             {"only private", "A01_LOCAL_USE_ADDR A01_NO_GLOBALLY_REACHABLE_ADDR",
              [](World& world, Zone& zone) {
                  add_ns_at(world, zone, "10.0.0.53");
                  const NameServerList servers = zone.servers();
                  zone.remove_ns(*servers[0]);
                  zone.remove_ns(*servers[1]);
              }},
             {"no addresses", "A01_NO_NAME_SERVERS_FOUND",
              [](World&, Zone& zone) { zone.parent().set("example NS ns.gone"); }},
         });
}

TEST_CASE("Address02") {
    constexpr std::string_view fine = "NAMESERVERS_IP_WITH_REVERSE";
    constexpr std::string_view missing = "NAMESERVER_IP_WITHOUT_REVERSE";
    play("address02",
         {
             {"healthy", fine, [](World&, Zone&) {}},
             {"no PTR", missing, remove_ptr},
             {"silent", "NO_RESPONSE_PTR_QUERY", silence_reverse_zone},
             {"one reverse server fails", fine,
              [](World& world, Zone&) {
                  world.reverse_zone().ns(1).quirk(quirks::on(RrType::ptr, quirks::rcode(Rcode::servfail)));
              }},
             {"all fail", missing,
              [](World& world, Zone&) {
                  world.reverse_zone().quirk(quirks::on(RrType::ptr, quirks::rcode(Rcode::servfail)));
              }},
             {"a dangling CNAME", missing,
              [](World& world, Zone& zone) { cname_ptr(world, zone, "gone.example.test."); }},
             {"a CNAME loop", "NO_RESPONSE_PTR_QUERY",
              [](World& world, Zone& zone) {
                  cname_ptr(world, zone, "loop");
                  world.reverse_zone().add("loop CNAME loop");
              }},
         },
         Level::info);
}

TEST_CASE("Address03") {
    constexpr std::string_view fine = "NAMESERVER_IP_PTR_MATCH";
    play("address03",
         {
             {"healthy", fine, [](World&, Zone&) {}},
             {"letter case", fine, [](World& world, Zone&) { world.reverse_zone().quirk(quirks::upper_case); }},
             {"one of several", fine,
              [](World& world, Zone& zone) {
                  world.set_ptr(zone.ns(1).ipv4(), {"a.test", "ns1.example.test", "z.test"});
              }},
             {"one of two names of an address", "NAMESERVER_IP_PTR_MISMATCH",
              [](World&, Zone& zone) { zone.add_all({"@ NS alpha", "alpha A " + zone.ns(1).ipv4().text()}); }},
             {"behind a CNAME into an RFC 2317 zone", fine,
              [](World& world, Zone& zone) {
                  world.add_zone("0/26.0.0.46.in-addr.arpa", zone.servers()).add("53 PTR ns1.example.test.");
                  cname_ptr(world, zone, "53.0/26.0.0.46.in-addr.arpa.");
              }},
             {"another name", "NAMESERVER_IP_PTR_MISMATCH",
              [](World& world, Zone& zone) { world.set_ptr(zone.ns(1).ipv4(), {"ns2.example.test"}); }},
             {"no PTR", "NAMESERVER_IP_WITHOUT_REVERSE", remove_ptr},
             {"silent", "NO_RESPONSE_PTR_QUERY", silence_reverse_zone},
         },
         Level::info);
}

TEST_CASE_FIXTURE(Example, "Address03 is skipped after Address02 has failed") {
    remove_ptr(world, zone);
    const auto outcome = check("address");
    CHECK(outcome.addresses("NAMESERVER_IP_WITHOUT_REVERSE") == Addresses{zone.ns(2).ipv6()});
    CHECK(outcome.count("NAMESERVER_IP_WITHOUT_REVERSE") == 1);
    CHECK(outcome.result("address03").completion == Completion::skipped);
}

}  // namespace zonewarden::testing
