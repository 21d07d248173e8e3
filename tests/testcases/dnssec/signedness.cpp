// DNSSEC06, DNSSEC07, and the test cases that a full run leaves out for an unsigned zone.
#include "tests/testcases/dnssec/styles.hpp"

namespace zonewarden::testing {

using namespace styles;

TEST_CASE("DNSSEC06") {
    const std::initializer_list<Scenario> scenarios{
        {"signed", "", [](World&, Zone& zone) { zone.sign(); }},
        {"a proxy strips signatures", "EXTRA_PROCESSING_BROKEN",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(2).quirk([](Exchange& exchange) { exchange.strip(RrType::rrsig); });
         }},
        {"a lame server", "",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(2).quirk(quirks::rcode(Rcode::refused));
         }},
    };
    play("dnssec06", scenarios);
}

TEST_CASE("DNSSEC07") {
    const std::initializer_list<Scenario> scenarios{
        {"signed", "", [](World&, Zone& zone) { zone.sign(); }},
        {"unsigned", "DS07_NOT_SIGNED DS07_NOT_SIGNED_ON_SERVER", [](World&, Zone& zone) { zone.unsign(); }},
        {"one server unsigned", "DS07_INCONSISTENT_SIGNED DS07_NOT_SIGNED_ON_SERVER",
         [](World&, Zone& zone) {
             zone.sign();
             zone.on(2).unsign();
         }},
        {"one server down", "",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(2).quirk(quirks::silent);
         }},
        {"DNSKEY dropped", "DS07_NO_RESPONSE_DNSKEY",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(2).quirk(quirks::on(RrType::dnskey, quirks::silent));
         }},
        {"DNSKEY without AA", "DS07_NON_AUTH_RESPONSE_DNSKEY",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(2).quirk(quirks::on(RrType::dnskey, quirks::not_authoritative));
         }},
        {"DNSKEY denied", "DS07_UNEXP_RCODE_RESP_DNSKEY",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(2).quirk(
                 quirks::on(RrType::dnskey, [](Exchange& exchange) { exchange.reply.rcode = Rcode::nxdomain; }));
         }},
        {"no DS", "DS07_NO_DS_FOR_SIGNED_ZONE DS07_NO_DS_ON_PARENT_SERVER", [](World&, Zone& zone) { zone.resign(); }},
        {"one parent server lags", "DS07_INCONSISTENT_DS DS07_NO_DS_ON_PARENT_SERVER",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().on(2).remove(zone.name(), RrType::ds);
         }},
    };
    play("dnssec07", scenarios);
}

TEST_CASE_FIXTURE(Example, "An unsigned zone voids earlier findings about its signatures") {
    SUBCASE("never signed") {}
    SUBCASE("with a dead server") { zone.ns(2).quirk(quirks::silent); }
    SUBCASE("keys are published ahead of signing") { zone.resign({.signatures = absent()}); }
    const Outcome outcome = check("dnssec");
    CHECK(outcome.tags() == "DS07_NOT_SIGNED DS07_NOT_SIGNED_ON_SERVER");
    CHECK(outcome.result("dnssec09").completion == Completion::not_applicable);
}

TEST_CASE_FIXTURE(Example, "A time-out leaves earlier findings about signatures open") {
    zone.sign();
    SUBCASE("of every server") { zone.quirk(quirks::on(RrType::dnskey, quirks::silent)); }
    SUBCASE("of the only signed server") {
        zone.on(2).unsign();
        zone.ns(1).quirk(quirks::silent);
    }
    CHECK(check("dnssec").result("dnssec09").completion == Completion::skipped);
}

TEST_CASE_FIXTURE(Example, "A zone with a DS and an unsigned DNSKEY set is broken, not merely unsigned") {
    sign_with(zone, RrType::dnskey, absent());
    const Outcome outcome = check("dnssec");
    CHECK(outcome.has("DS08_MISSING_RRSIG_IN_RESPONSE"));
    CHECK(outcome.has("DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS"));
}

}  // namespace zonewarden::testing
