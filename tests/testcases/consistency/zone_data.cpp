// Consistency01 to 04 and 06: what the servers must agree on.
#include "engine/check/testcase.hpp"
#include "engine/runner/catalogue.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {

TEST_CASE("Consistency: servers that disagree") {
    play("consistency",
         {
             {"healthy", "", [](World&, Zone&) {}},
             {"serial", "MULTIPLE_SOA_SERIALS SOA_SERIAL_VARIATION",
              [](World&, Zone& zone) { zone.on(2).set_serial(2); }},
             {"contact", "MULTIPLE_SOA_RNAMES",
              [](World&, Zone& zone) { zone.on(2).set("@ SOA ns1 other 1 14400 3600 1209600 3600"); }},
             {"primary", "MULTIPLE_SOA_MNAMES",
              [](World&, Zone& zone) { zone.on(2).set("@ SOA ns2 hostmaster 1 14400 3600 1209600 3600"); }},
             {"timer", "MULTIPLE_SOA_TIME_PARAMETER_SET",
              [](World&, Zone& zone) { zone.on(2).edit_soa([](Soa& soa) { soa.minimum = 60; }); }},
             {"NS set", "MULTIPLE_NS_SET", [](World&, Zone& zone) { zone.on(2).set("@ NS ns2"); }},
         });
}

TEST_CASE("Consistency: what is no disagreement") {
    play("consistency",
         {
             {"letter case", "", [](World&, Zone& zone) { zone.ns(2).quirk(quirks::upper_case); }},
             {"letter case at the parent", "", [](World&, Zone& zone) { zone.parent().quirk(quirks::upper_case); }},
             {"order", "", [](World&, Zone& zone) { zone.ns(2).quirk(quirks::reversed); }},
             {"TTL", "",
              [](World&, Zone& zone) {
                  zone.on(2).set_all(
                      {"@ 60 NS ns1", "@ 60 NS ns2", "@ 60 SOA ns1 hostmaster 1 14400 3600 1209600 3600"});
              }},
             {"a repeated record", "",
              [](World&, Zone& zone) {
                  zone.ns(2).quirk(quirks::on(RrType::ns, [](Exchange& exchange) {
                      exchange.reply.answer.push_back(Record::parse("example.test. NS ns1.example.test."));
                  }));
              }},
             {"a second SOA record", "", [](World&, Zone& zone) { zone.on(2).add("@ SOA a a 0 1 1 1 1"); }},
             {"a silent server", "", [](World&, Zone& zone) { zone.ns(2).quirk(quirks::silent); }},
             {"a lame server", "", [](World&, Zone& zone) { zone.ns(2).forget(zone); }},
             {"an NS set without authority", "",
              [](World&, Zone& zone) {
                  zone.on(2).set("@ NS ns2");
                  zone.ns(2).quirk(quirks::not_authoritative);
              }},
         });
}

TEST_CASE_FIXTURE(Example, "Consistency01 orders serials by RFC 1982") {
    struct Row {
        std::uint32_t older;
        std::uint32_t newer;
    };
    for (const Row row : {Row{9, 10}, Row{4294967295, 3}, Row{2147483650, 1}}) {
        zone.on(1).set_serial(row.newer);
        zone.on(2).set_serial(row.older);
        const Outcome outcome = check("consistency01");
        CHECK(outcome.arg("SOA_SERIAL_VARIATION", "serial_min") == std::to_string(row.older));
        CHECK(outcome.arg("SOA_SERIAL_VARIATION", "serial_max") == std::to_string(row.newer));
        CHECK(outcome.servers("SOA_SERIAL_VARIATION") == zone.ns(2).servers());
    }
}

TEST_CASE_FIXTURE(Example, "Consistency01 accepts a set difference, but only between serials that have an order") {
    auto& accepted = world.settings.profile.thresholds[{"Consistency01", "ACCEPTED_SERIAL_DIFFERENCE"}];
    zone.on(1).set_serial(4294967295);
    zone.on(2).set_serial(3);
    accepted = 4;
    CHECK(check("consistency01").tags() == "MULTIPLE_SOA_SERIALS_OK");
    accepted = 3;
    CHECK(check("consistency01").tags() == "MULTIPLE_SOA_SERIALS SOA_SERIAL_VARIATION");

    accepted = 4294967295;
    zone.on(1).set_serial(2147483651);
    CHECK(check("consistency01").problems() == "MULTIPLE_SOA_SERIALS");

    zone.add_ns(world.add_server("ns3.example.test"));
    zone.on(1).set_serial(1500000000);
    zone.on(3).set_serial(3000000000);
    CHECK(check("consistency01").problems() == "MULTIPLE_SOA_SERIALS");
}

TEST_CASE("Consistency01's findings are transient, and no serial identifies one") {
    for (const Tag* tag : find_testcase("consistency01")->tags) {
        if (tag->level < Level::notice) continue;
        CHECK(tag->nature == Nature::transient);
        CHECK(tag->identity.empty());
    }
}

TEST_CASE_FIXTURE(Example, "Consistency does not call a zone consistent when no server shows the record") {
    zone.quirk(quirks::on(RrType::ns, quirks::silent));
    const Outcome outcome = check("consistency04");
    CHECK(outcome.tags(Level::info) == "");
    CHECK(outcome.result("consistency04").completion == Completion::skipped);
}

TEST_CASE_FIXTURE(Example, "Independent providers each keep their own SOA record") {
    const Zone& provider = world.add_zone("provider.test");
    for (NameServer* server : provider.servers()) zone.add_ns(*server);
    for (const std::size_t number : {3U, 4U}) {
        zone.on(number).set("@ SOA ns1.provider.test. hostmaster.provider.test. 77 7200 900 1209600 600");
    }
    CHECK(check("consistency zone01").tags() == "");
    CHECK(check("consistency01").finding("MULTIPLE_SOA_SERIALS").level == Level::info);

    zone.on(4).set_serial(76);
    const Outcome lagging = check("consistency zone01");
    CHECK(lagging.tags() == "MULTIPLE_SOA_SERIALS SOA_SERIAL_VARIATION");
    CHECK(lagging.servers("SOA_SERIAL_VARIATION") == zone.ns(4).servers());
}

}  // namespace zonewarden::testing
