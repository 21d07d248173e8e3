// Names04, and what the default checks cost.
#include "engine/testcases/names/values.hpp"
#include "tests/testcases/health/verdict.hpp"

namespace zonewarden::testing {

TEST_CASE("Names04 follows the apex's and www's targets by default") {
    play("names",
         {
             {"a healthy zone", "", [](World&, Zone&) {}},
             {"targets that work", "",
              [](World& world, Zone& zone) {
                  world.add_zone("other.test");
                  zone.set_all({"@ MX 10 mail.other.test.", R"(@ TXT "v=spf1 include:other.test -all")"});
                  make_www_a_cname(zone, "www.other.test.");
              }},
             {"targets that are no names", "",
              [](World&, Zone& zone) {
                  zone.set_all({"@ MX 0 .", "@ MX 9 ms1.invalid.", R"(@ TXT "v=spf1 include:%{i}.gone.test -all")"});
              }},
             {"an MX host that is missing in the zone", "NM04_TARGET_MISSING",
              [](World&, Zone& zone) { zone.remove("mail"); }},
             {"an MX host in an unregistered domain", "NM04_TARGET_UNREGISTERED",
              [](World&, Zone& zone) { zone.add("@ MX 20 mx.gone.test."); }},
             {"an MX host under no top-level domain", "NM04_TARGET_MISSING",
              [](World&, Zone& zone) { zone.add("@ MX 20 mx.gone.nowhere."); }},
             {"an SPF redirect", "NM04_TARGET_UNREGISTERED",
              [](World&, Zone& zone) { zone.set(R"(@ TXT "v=spf1 redirect=gone.test")"); }},
             {"an SPF include in an include", "NM04_TARGET_UNREGISTERED",
              [](World&, Zone& zone) {
                  zone.set_all({R"(@ TXT "v=spf1 include:_spf.example.test -all")",
                                R"(_spf TXT "v=spf1 include:example.test ?include:_spf.gone.test")"});
              }},
             {"a cancelled service", "NM04_TARGET_MISSING",
              [](World& world, Zone& zone) {
                  world.add_zone("cloud.test");
                  make_www_a_cname(zone, "shop.cloud.test.");
              }},
             {"a CNAME chain into an unregistered domain", "NM04_TARGET_UNREGISTERED",
              [](World& world, Zone& zone) {
                  world.add_zone("cloud.test").add("shop CNAME shop.gone.test.");
                  zone.add("shop CNAME shop.cloud.test.");
                  make_www_a_cname(zone, "shop");
              }},
             {"a CNAME into a lame zone", "NM04_TARGET_LAME",
              [](World& world, Zone& zone) {
                  world.add_zone("cloud.test").quirk(quirks::rcode(Rcode::refused));
                  make_www_a_cname(zone, "www.cloud.test.");
              }},
             {"a CNAME loop", "", [](World&, Zone& zone) { make_www_a_cname(zone, "www"); }},
         });
}

TEST_CASE_FIXTURE(Example, "Names04 follows the targets of watched names") {
    zone.add_all({"_sip._tcp SRV 1 1 5060 sip.gone.test.", "@ HTTPS 1 edge.gone.test. alpn=h2", "www HTTPS 1 . alpn=h2",
                  "old CNAME old.gone.test."});
    CHECK(check("names04").arg("NM04_TARGET_UNREGISTERED", "record") == "HTTPS");
    watch_name(world, "_sip._tcp", RrType::srv);
    watch_name(world, "old", RrType::cname);
    const Outcome outcome = check("names04");
    CHECK(outcome.arg("NM04_TARGET_UNREGISTERED", "record") == "SRV | HTTPS | CNAME");
    CHECK(outcome.arg("NM04_TARGET_UNREGISTERED", "domain") == "gone.test | gone.test | gone.test");
}

TEST_CASE_FIXTURE(Example, "Names04 examines each server of a watched child zone") {
    Zone& child = world.add_zone("child.example.test");
    watch_name(world, "child", RrType::ns);
    CHECK(check("names").tags() == "");
    child.ns(2).forget(child);
    zone.add("child NS ns.gone.test.");
    const Outcome outcome = check("names04");
    CHECK(outcome.arg("NM04_TARGET_LAME", "target") == "ns2.child.example.test");
    CHECK(outcome.arg("NM04_TARGET_UNREGISTERED", "target") == "ns.gone.test");
}

TEST_CASE_FIXTURE(Example, "The Names module adds only its two HTTPS queries to those of the other test cases") {
    world.add_zone("other.test");
    zone.add("@ MX 20 mail.other.test.");
    zone.set_all({R"(@ TXT "v=spf1 include:other.test include:_spf.example.test -all")", R"(_spf TXT "v=spf1 -all")"});
    SUBCASE("unsigned, with a CNAME in the zone") { make_www_a_cname(zone, "mail"); }
    SUBCASE("signed, with a CNAME to another zone and a watched name") {
        make_www_a_cname(zone, "www.other.test.");
        watch_name(world, "mail");
        zone.sign();
    }
    const std::size_t with_names = check().report().queries;
    world.options.enabled = TestSet::all() - TestSet::named("names");
    CHECK(check().report().queries + 2 == with_names);
}

}  // namespace zonewarden::testing
