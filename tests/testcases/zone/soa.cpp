#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

void set_mname(ZoneData& zone, std::string_view name) {
    zone.edit_soa([&](Soa& soa) { soa.mname = Name(name); });
}

NameServer& hidden_primary(World& world, Zone& zone) {
    NameServer& primary = world.add_server("primary.example.test");
    primary.serve(zone);
    set_mname(zone, "primary.example.test");
    return primary;
}

void set_timers(Zone& zone, std::string_view timers) { zone.set("@ SOA ns1 hostmaster 1 " + std::string(timers)); }

}  // namespace

TEST_CASE("Zone01 judges the server in the SOA MNAME") {
    play(
        "zone01",
        {
            {"healthy", "", [](World&, Zone&) {}},
            {"hidden primary", "", [](World& world, Zone& zone) { hidden_primary(world, zone); }},
            {"localhost", "Z01_MNAME_IS_LOCALHOST", [](World&, Zone& zone) { set_mname(zone, "localhost"); }},
            {"dot", "Z01_MNAME_IS_DOT", [](World&, Zone& zone) { set_mname(zone, "."); }},
            {"no such name", "Z01_MNAME_NOT_RESOLVE", [](World&, Zone& zone) { set_mname(zone, "gone.example.test"); }},
            {"loopback", "Z01_MNAME_HAS_LOCALHOST_ADDR",
             [](World&, Zone& zone) {
                 zone.add("self AAAA ::1");
                 set_mname(zone, "self.example.test");
             }},
            {"silent", "Z01_MNAME_NO_RESPONSE",
             [](World& world, Zone& zone) { hidden_primary(world, zone).quirk(quirks::silent); }},
            {"refusing", "Z01_MNAME_UNEXPECTED_RCODE",
             [](World& world, Zone& zone) { hidden_primary(world, zone).forget(zone); }},
            {"no AA", "Z01_MNAME_NOT_AUTHORITATIVE",
             [](World& world, Zone& zone) { hidden_primary(world, zone).quirk(quirks::not_authoritative); }},
            {"no SOA", "Z01_MNAME_MISSING_SOA_RECORD",
             [](World& world, Zone& zone) {
                 hidden_primary(world, zone).quirk([](Exchange& e) { e.strip(RrType::soa); });
             }},
            {"behind", "Z01_MNAME_NOT_MASTER", [](World&, Zone& zone) { zone.on(2).set_serial(2); }},
            {"ahead across the wrap", "", [](World&, Zone& zone) { zone.on(2).set_serial(0xFFFFFFF0); }},
            {"behind across the wrap", "Z01_MNAME_NOT_MASTER",
             [](World&, Zone& zone) { zone.on(1).set_serial(0xFFFFFFF0); }},
            {"upper case", "", [](World&, Zone& zone) { zone.quirk(quirks::upper_case); }},
        });
}

TEST_CASE("Zone02 to Zone06 judge the SOA timers") {
    play("zone02 zone04 zone05 zone06",
         {
             {"at the lower limits", "", [](World&, Zone& zone) { set_timers(zone, "14400 3600 604800 300"); }},
             {"below them",
              "REFRESH_MINIMUM_VALUE_LOWER RETRY_MINIMUM_VALUE_LOWER EXPIRE_MINIMUM_VALUE_LOWER "
              "SOA_DEFAULT_TTL_MAXIMUM_VALUE_LOWER",
              [](World&, Zone& zone) { set_timers(zone, "14399 3599 604799 299"); }},
             {"at the upper limits", "", [](World&, Zone& zone) { set_timers(zone, "604800 3600 604800 86400"); }},
             {"above them", "EXPIRE_LOWER_THAN_REFRESH SOA_DEFAULT_TTL_MAXIMUM_VALUE_HIGHER",
              [](World&, Zone& zone) { set_timers(zone, "604801 3600 604800 86401"); }},
             {"first server silent", "EXPIRE_MINIMUM_VALUE_LOWER",
              [](World&, Zone& zone) {
                  set_timers(zone, "14400 3600 86400 300");
                  zone.ns(1).quirk(quirks::silent);
              }},
             {"the profile's threshold", "",
              [](World& world, Zone& zone) {
                  set_timers(zone, "14400 3600 86400 300");
                  world.settings.profile.thresholds[{"Zone05", "SOA_EXPIRE_MINIMUM_VALUE"}] = 86400;
              }},
         });
    play(
        "zone03",
        {
            {"shorter", "REFRESH_HIGHER_THAN_RETRY",
             [](World&, Zone& zone) { set_timers(zone, "3601 3600 604800 300"); }},
            {"equal", "REFRESH_LOWER_THAN_RETRY", [](World&, Zone& zone) { set_timers(zone, "3600 3600 604800 300"); }},
        },
        Level::info);
}

TEST_CASE("Zone07 looks up the SOA MNAME") {
    play("zone07",
         {
             {"healthy", "", [](World&, Zone&) {}},
             {"CNAME", "MNAME_IS_CNAME",
              [](World&, Zone& zone) {
                  zone.add("alias CNAME ns1");
                  set_mname(zone, "alias.example.test");
              }},
             {"no such name", "MNAME_HAS_NO_ADDRESS", [](World&, Zone& zone) { set_mname(zone, "gone.example.test"); }},
             {"IPv6 only", "",
              [](World&, Zone& zone) {
                  zone.add("six AAAA 2a00::6");
                  set_mname(zone, "six.example.test");
              }},
             {"dot", "", [](World&, Zone& zone) { set_mname(zone, "."); }},
             {"a failed look-up proves nothing", "",
              [](World& world, Zone& zone) {
                  world.add_zone("dark.test").quirk(quirks::silent);
                  set_mname(zone, "www.dark.test");
              }},
             {"one server of its zone fails", "",
              [](World& world, Zone& zone) {
                  world.add_zone("other.test").ns(1).quirk(quirks::rcode(Rcode::servfail));
                  set_mname(zone, "www.other.test");
              }},
         });
}

TEST_CASE("Zone10 counts SOA records") {
    play("zone10",
         {
             {"one", "ONE_SOA", [](World&, Zone&) {}},
             {"two", "MULTIPLE_SOA", [](World&, Zone& zone) { zone.on(2).add("@ SOA ns1 hostmaster 2 1 1 1 1"); }},
             {"a silent server", "", [](World&, Zone& zone) { zone.ns(2).quirk(quirks::silent); }},
         },
         Level::info);
}

TEST_CASE_FIXTURE(Example, "Without an SOA record, the later Zone test cases are skipped") {
    zone.quirk(quirks::on(RrType::soa, quirks::rcode(Rcode::servfail)));
    const Outcome outcome = check("zone02 zone10 zone11 zone12 zone13");
    CHECK(outcome.has("NO_RESPONSE_SOA_QUERY"));
    for (const char* id : {"Zone02", "Zone10", "Zone11", "Zone12", "Zone13"}) {
        CHECK(outcome.result(id).completion == Completion::skipped);
    }
}

}  // namespace zonewarden::testing
