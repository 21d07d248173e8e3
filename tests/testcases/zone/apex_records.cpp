#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

// `fields` are the serial, the scheme and the hash algorithm.
std::string zonemd(std::string_view fields, char digit = 'a') {
    return "@ ZONEMD " + std::string(fields) + " " + std::string(96, digit);
}

// In wire form, since zone file parsers refuse the malformed ones.
void add_caa(ZoneData& zone, std::uint8_t flags, std::string_view tag, std::string_view value) {
    Bytes data;
    put_u8(data, flags);
    put_u8(data, tag.size());
    zone.add(Record{.owner = zone.name(), .type = RrType::caa, .ttl = 3600, .data = data.append(tag).append(value)});
}

}  // namespace

TEST_CASE("Zone12 judges the CSYNC record") {
    play("zone12",
         {
             {"none", "", [](World&, Zone&) {}},
             {"current", "", [](World&, Zone& zone) { zone.add("@ CSYNC 1 1 A NS AAAA"); }},
             {"one server silent", "",
              [](World&, Zone& zone) {
                  zone.add("@ CSYNC 1 1 NS");
                  zone.ns(2).quirk(quirks::silent);
              }},
             {"two", "Z12_MULTIPLE_CSYNC",
              [](World&, Zone& zone) { zone.add_all({"@ CSYNC 1 1 NS", "@ CSYNC 1 1 A"}); }},
             {"on one server", "Z12_MIXED_PRESENCE", [](World&, Zone& zone) { zone.on(1).add("@ CSYNC 1 1 NS"); }},
             {"different", "Z12_INCONSISTENT_CSYNC",
              [](World&, Zone& zone) {
                  zone.on(1).add("@ CSYNC 1 1 NS");
                  zone.on(2).add("@ CSYNC 1 1 A");
              }},
             {"other serial", "Z12_SERIAL_MISMATCH", [](World&, Zone& zone) { zone.add("@ CSYNC 0 1 NS"); }},
             {"minimum not reached", "Z12_SERIAL_MISMATCH", [](World&, Zone& zone) { zone.add("@ CSYNC 2 3 NS"); }},
             {"minimum reached across the wrap", "", [](World&, Zone& zone) { zone.add("@ CSYNC 4294967290 3 NS"); }},
         });
}

TEST_CASE("Zone14 judges the ZONEMD records") {
    play("zone14",
         {
             {"none", "", [](World&, Zone&) {}},
             {"two algorithms, in any order", "",
              [](World&, Zone& zone) {
                  zone.add_all({zonemd("1 1 1"), zonemd("1 1 2")});
                  zone.ns(2).quirk(quirks::reversed);
              }},
             {"one server silent", "",
              [](World&, Zone& zone) {
                  zone.add(zonemd("1 1 1"));
                  zone.ns(2).quirk(quirks::silent);
              }},
             {"one algorithm twice", "Z14_DUPLICATE_SCHEME_HASH",
              [](World&, Zone& zone) { zone.add_all({zonemd("1 1 1"), zonemd("1 1 1", 'b'), zonemd("1 1 1", 'c')}); }},
             {"old serial", "Z14_SERIAL_MISMATCH",
              [](World&, Zone& zone) { zone.add_all({zonemd("0 1 1"), zonemd("0 1 2")}); }},
             {"private algorithm", "Z14_UNSUPPORTED_HASH", [](World&, Zone& zone) { zone.add(zonemd("1 1 240")); }},
             {"on one server", "Z14_MIXED_PRESENCE", [](World&, Zone& zone) { zone.on(1).add(zonemd("1 1 1")); }},
             {"different", "Z14_INCONSISTENT_ZONEMD",
              [](World&, Zone& zone) {
                  zone.on(1).add(zonemd("1 1 1"));
                  zone.on(2).add(zonemd("1 1 1", 'b'));
              }},
         });
}

TEST_CASE("Zone15 compares the CAA sets") {
    play("zone15", {
                       {"none", "", [](World&, Zone&) {}},
                       {"in any order", "",
                        [](World&, Zone& zone) {
                            add_caa(zone, 0, "issue", "a.test");
                            add_caa(zone, 0, "issue", "b.test");
                            zone.ns(2).quirk(quirks::reversed);
                        }},
                       {"silent", "Z15_NO_RESPONSE_CAA_QUERY",
                        [](World&, Zone& zone) {
                            add_caa(zone, 0, "issue", "a.test");
                            zone.ns(2).quirk(quirks::on(RrType::caa, quirks::silent));
                        }},
                       {"NOTIMP", "Z15_UNEXPECTED_RCODE_CAA",
                        [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::caa, quirks::rcode(Rcode::notimp))); }},
                       {"no AA", "",
                        [](World&, Zone& zone) {
                            add_caa(zone.on(1), 0, "issue", "a.test");
                            zone.ns(2).quirk(quirks::not_authoritative);
                        }},
                       {"on one server", "Z15_MIXED_PRESENCE",
                        [](World&, Zone& zone) { add_caa(zone.on(1), 0, "issue", "a.test"); }},
                       {"different", "Z15_INCONSISTENT_CAA",
                        [](World&, Zone& zone) {
                            add_caa(zone.on(1), 0, "issue", "a.test");
                            add_caa(zone.on(2), 0, "issue", ";");
                        }},
                   });
}

TEST_CASE("Zone15 judges each CAA record") {
    play("zone15",
         {
             {"known and critical", "",
              [](World&, Zone& zone) {
                  add_caa(zone, 128, "Issue", "a.test; b=c");
                  add_caa(zone, 128, "iodef", "mailto:a@example.test");
              }},
             {"unknown", "Z15_UNKNOWN_PROPERTY",
              [](World&, Zone& zone) {
                  add_caa(zone, 0, "isue", "a.test");
                  add_caa(zone, 0, "isue", "b.test");
              }},
             {"unknown and critical", "Z15_UNKNOWN_PROPERTY_CRITICAL",
              [](World&, Zone& zone) { add_caa(zone, 128, "isue", "a.test"); }},
             {"hyphen", "Z15_INVALID_PROPERTY_TAG",
              [](World&, Zone& zone) { add_caa(zone, 0, "issue-wild", "a.test"); }},
             {"empty and critical", "Z15_INVALID_PROPERTY_TAG Z15_UNKNOWN_PROPERTY_CRITICAL",
              [](World&, Zone& zone) { add_caa(zone, 128, "", "a.test"); }},
             {"reserved flag", "Z15_RESERVED_FLAGS", [](World&, Zone& zone) { add_caa(zone, 1, "issue", "a.test"); }},
             {"final dot", "Z15_INVALID_ISSUE_VALUE", [](World&, Zone& zone) { add_caa(zone, 0, "issue", "a.test."); }},
             {"bare address", "Z15_INVALID_IODEF_VALUE",
              [](World&, Zone& zone) { add_caa(zone, 0, "iodef", "a@example.test"); }},
             {"both ways", "Z15_ISSUE_CONTRADICTION",
              [](World&, Zone& zone) {
                  add_caa(zone, 0, "issue", ";");
                  add_caa(zone, 0, "issue", "a.test");
              }},
         });
}

TEST_CASE_FIXTURE(Example, "Zone15 says when no certificate may be issued") {
    add_caa(zone, 0, "issue", ";");
    CHECK(check("zone15").tags(Level::info) == "Z15_CAA_FOUND Z15_ISSUANCE_FORBIDDEN");
    add_caa(zone, 0, "issuewild", "a.test");
    CHECK(check("zone15").tags(Level::info) == "Z15_CAA_FOUND");
}

TEST_CASE("Zone16 names a CNAME at the apex") {
    play("zone16", {
                       {"healthy", "", [](World&, Zone&) {}},
                       {"beside the other records", "Z16_CNAME_AT_APEX",
                        [](World&, Zone& zone) { zone.add("@ CNAME cdn.test."); }},
                   });
    Example example;
    example.zone.quirk([](Exchange& exchange) { exchange.answer({"example.test. CNAME cdn.test."}); });
    const Outcome outcome = example.check();
    CHECK(outcome.has("B02_NO_WORKING_NS"));
    CHECK(outcome.arg("Z16_CNAME_AT_APEX", "target") == "cdn.test");
}

TEST_CASE_FIXTURE(Example, "Zone17 finds NXDOMAIN for an empty non-terminal") {
    zone.add("mx.a A 46.0.0.9");
    SUBCASE("above a mail server") { zone.set("@ MX 10 mx.a"); }
    SUBCASE("above a watched name") { world.options.names.push_back({Name("mx.a"), true}); }
    SUBCASE("above the next name in the NSEC chain") { zone.sign(); }
    CHECK(check("zone17").tags() == "");

    zone.ns(2).quirk([](Exchange& exchange) {
        if (exchange.name() == Name("a.example.test")) exchange.reply.rcode = Rcode::nxdomain;
    });
    CHECK(check("zone17").servers("Z17_NXDOMAIN_FOR_EMPTY_NON_TERMINAL") == zone.ns(2).servers());

    zone.remove("mx.a");
    CHECK(check("zone17").tags() == "");
}

}  // namespace zonewarden::testing
