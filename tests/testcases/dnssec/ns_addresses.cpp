// DNSSEC22.
#include "tests/support/scenario.hpp"

namespace zonewarden::testing::ns_addresses {
namespace {

constexpr std::string_view validates = "DS22_NS_ADDRESS_VALIDATES";

// Signs the zone, and gives it a name server in an unsigned subzone that its first two servers also serve.
Zone& add_subzone(World& world, Zone& zone, const Signing& signing = {}) {
    zone.sign(signing);
    Zone& subzone = world.add_zone("nic.example.test", zone.servers());
    subzone.add("ns A " + zone.ns(1).ipv4().text());
    zone.add("@ NS ns.nic");
    return subzone;
}

Signing own_keys() { return {.keys = {ksk(13, 1), zsk(13, 1)}}; }

void sign_addresses(Zone& zone, const Signatures& signatures) {
    zone.sign();
    zone.set_signatures(RrType::a, signatures);
}

}  // namespace

TEST_CASE("DNSSEC22 in the zone itself") {
    play("dnssec22",
         {
             {"healthy", validates, [](World&, Zone& zone) { zone.sign(); }},
             {"an island of security", "DS22_ZONE_NOT_SECURE",
              [](World&, Zone& zone) { zone.resign({.signatures = {.corrupt = true}}); }},
             {"unsigned", "DS22_NS_ADDRESS_UNSIGNED",
              [](World&, Zone& zone) { sign_addresses(zone, {.keys = Keys{}}); }},
             {"expired", "DS22_NS_ADDRESS_RRSIG_EXPIRED",
              [](World&, Zone& zone) { sign_addresses(zone, {.expiration = -std::chrono::minutes(1)}); }},
             {"corrupt", "DS22_NS_ADDRESS_RRSIG_NOT_VALID_BY_DNSKEY",
              [](World&, Zone& zone) { sign_addresses(zone, {.corrupt = true}); }},
             {"a foreign signer", "DS22_NS_ADDRESS_RRSIG_NOT_VALID_BY_DNSKEY",
              [](World&, Zone& zone) {
                  sign_addresses(zone, {.edit = [](Rrsig& signature) { signature.signer = Name("other.test"); }});
              }},
             {"one good signature is enough", validates,
              [](World&, Zone& zone) { sign_addresses(zone, {.keys = Keys{zsk(13, 1), zsk(), zsk(13, 2)}}); }},
             {"an unknown algorithm", "",
              [](World&, Zone& zone) {
                  sign_addresses(zone, {.edit = [](Rrsig& signature) { signature.algorithm = 200; }});
              }},
             {"a server with only IPv6", "DS22_NS_ADDRESS_RRSIG_NOT_VALID_BY_DNSKEY",
              [](World& world, Zone& zone) {
                  zone.add_ns(world.add_server("ns3.example.test", {IpAddress("2a0f::53")}));
                  zone.sign();
                  zone.set_signatures(RrType::aaaa, {.corrupt = true});
              }},
             {"a time-out is not a missing signature", validates,
              [](World&, Zone& zone) {
                  zone.sign();
                  zone.ns(2).quirk(quirks::on(RrType::a, quirks::silent));
              }},
         },
         Level::info);
}

TEST_CASE("DNSSEC22 in a subzone on the same servers") {
    constexpr std::string_view insecure = "DS22_NS_ADDRESS_INSECURE DS22_NS_ADDRESS_VALIDATES";
    play("dnssec22",
         {
             {"secure", validates, [](World& world, Zone& zone) { add_subzone(world, zone).sign(own_keys()); }},
             {"insecure", insecure, [](World& world, Zone& zone) { add_subzone(world, zone); }},
             {"insecure by NSEC3", insecure,
              [](World& world, Zone& zone) { add_subzone(world, zone, {.nsec3 = plain_nsec3}); }},
             {"insecure by opt-out", insecure,
              [](World& world, Zone& zone) { add_subzone(world, zone, {.nsec3 = Nsec3Param{1, 1}}); }},
             {"a wrong DS", "DS22_NS_ADDRESS_CHAIN_BROKEN",
              [](World& world, Zone& zone) {
                  Zone& subzone = add_subzone(world, zone);
                  subzone.sign(own_keys());
                  subzone.set_ds({ksk(13, 2).ds(subzone.name())});
              }},
             {"a bad signature over the DS", "DS22_NS_ADDRESS_CHAIN_BROKEN",
              [](World& world, Zone& zone) {
                  add_subzone(world, zone).sign(own_keys());
                  zone.set_signatures(RrType::ds, {.corrupt = true});
              }},
             {"a time-out is not a broken chain", validates,
              [](World& world, Zone& zone) {
                  add_subzone(world, zone);
                  zone.quirk(quirks::on(RrType::ds, quirks::silent));
              }},
             {"signed but not delegated", "DS22_NS_ADDRESS_ORPHAN_ZONE",
              [](World& world, Zone& zone) {
                  Zone& subzone = add_subzone(world, zone);
                  subzone.resign(own_keys());
                  subzone.undelegate();
              }},
             {"unsigned and not delegated", "DS22_NS_ADDRESS_UNSIGNED",
              [](World& world, Zone& zone) { add_subzone(world, zone).undelegate(); }},
         },
         Level::info);
}

TEST_CASE_FIXTURE(Example, "DNSSEC22 leaves names outside the zone alone") {
    Zone& hosted = world.add_zone("hosted.test", zone.servers());
    hosted.sign();
    CHECK(world.check(hosted, "dnssec22").tags(Level::info) == "DS22_NO_IN_DOMAIN_NS");
    CHECK(world.check(Name(), "dnssec22").tags(Level::info) == "DS22_NO_IN_DOMAIN_NS");
}

}  // namespace zonewarden::testing::ns_addresses
