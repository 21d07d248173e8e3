#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

void set_spf(ZoneData& zone, std::string_view terms, std::string_view owner = "@") {
    zone.set(std::string(owner) + " TXT \"v=spf1 " + std::string(terms) + "\"");
}

}  // namespace

TEST_CASE("Zone08 finds MX targets that are CNAMEs") {
    play("zone08", {
                       {"healthy", "", [](World&, Zone&) {}},
                       {"null MX", "", [](World&, Zone& zone) { zone.set("@ MX 0 ."); }},
                       {"CNAME", "MX_RECORD_IS_CNAME",
                        [](World&, Zone& zone) { zone.add_all({"@ MX 20 smtp", "smtp CNAME www"}); }},
                       {"CNAME on the second server only", "MX_RECORD_IS_CNAME",
                        [](World&, Zone& zone) {
                            zone.add("smtp CNAME www");
                            zone.on(2).set("@ MX 10 smtp");
                        }},
                       {"host in another zone", "",
                        [](World& world, Zone& zone) {
                            world.add_zone("other.test");
                            zone.set("@ MX 10 www.other.test.");
                        }},
                       {"CNAME in another zone", "MX_RECORD_IS_CNAME",
                        [](World& world, Zone& zone) {
                            world.add_zone("other.test").add("smtp CNAME www");
                            zone.set("@ MX 10 smtp.other.test.");
                        }},
                       {"CNAME in a zone below", "MX_RECORD_IS_CNAME",
                        [](World& world, Zone& zone) {
                            world.add_zone("sub.example.test").add("smtp CNAME www");
                            zone.set("@ MX 10 smtp.sub");
                        }},
                   });
}

TEST_CASE("Zone09 compares the MX sets") {
    play("zone09",
         {
             {"healthy", "", [](World&, Zone&) {}},
             {"dead server", "", [](World&, Zone& zone) { zone.ns(2).quirk(quirks::silent); }},
             {"silent", "Z09_NO_RESPONSE_MX_QUERY",
              [](World&, Zone& zone) { zone.ns(2).quirk(quirks::on(RrType::mx, quirks::silent)); }},
             {"SERVFAIL", "Z09_UNEXPECTED_RCODE_MX",
              [](World&, Zone& zone) { zone.ns(2).quirk(quirks::on(RrType::mx, quirks::rcode(Rcode::servfail))); }},
             {"no AA", "Z09_NON_AUTH_MX_RESPONSE",
              [](World&, Zone& zone) { zone.ns(2).quirk(quirks::on(RrType::mx, quirks::not_authoritative)); }},
             {"missing", "Z09_MISSING_MAIL_TARGET", [](World&, Zone& zone) { zone.remove("@", RrType::mx); }},
             {"missing on one", "Z09_INCONSISTENT_MX", [](World&, Zone& zone) { zone.on(2).remove("@", RrType::mx); }},
             {"other preference", "Z09_INCONSISTENT_MX_DATA",
              [](World&, Zone& zone) { zone.on(2).set("@ MX 99 mail"); }},
             {"order, TTL and case", "",
              [](World&, Zone& zone) {
                  zone.set_all({"@ 60 MX 10 a", "@ 60 MX 20 b"});
                  zone.on(2).set_all({"@ 90 MX 10 a", "@ 90 MX 20 b"});
                  zone.ns(2).quirk(quirks::reversed);
                  zone.ns(2).quirk(quirks::upper_case);
              }},
             {"null", "", [](World&, Zone& zone) { zone.set("@ MX 0 ."); }},
             {"null with preference", "Z09_NULL_MX_NON_ZERO_PREF", [](World&, Zone& zone) { zone.set("@ MX 10 ."); }},
             {"null among others", "Z09_NULL_MX_WITH_OTHER_MX", [](World&, Zone& zone) { zone.add("@ MX 0 ."); }},
         });
}

TEST_CASE_FIXTURE(Example, "The root and top-level domains are not mail domains") {
    for (Zone* top : {&world.zone("test"), &world.root()}) {
        const bool root = top->name().is_root();
        top->remove("@", RrType::mx);
        top->remove("@", RrType::txt);
        CHECK(world.check(*top, "zone09 zone11").tags(Level::info) == "Z11_NO_SPF_NON_MAIL_DOMAIN");
        top->set("@ MX 0 .");
        set_spf(*top, "-all");
        CHECK(world.check(*top, "zone09 zone11").tags(Level::info) == "Z11_NULL_SPF_NON_MAIL_DOMAIN");
        top->set("@ MX 10 mail.example.test.");
        set_spf(*top, "mx -all");
        CHECK(world.check(*top, "zone09").tags() == (root ? "Z09_ROOT_EMAIL_DOMAIN" : "Z09_TLD_EMAIL_DOMAIN"));
        CHECK(world.check(*top, "zone11").tags() == "Z11_NON_NULL_SPF_NON_MAIL_DOMAIN");
    }
}

TEST_CASE("Zone11 compares and parses the SPF policies") {
    play("zone11",
         {
             {"healthy", "", [](World&, Zone&) {}},
             {"none", "Z11_NO_SPF_FOUND", [](World&, Zone& zone) { zone.set("@ TXT \"v=spf10 -all\""); }},
             {"no answer", "Z11_UNABLE_TO_CHECK_FOR_SPF",
              [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::txt, quirks::silent)); }},
             {"one silent", "", [](World&, Zone& zone) { zone.ns(1).quirk(quirks::silent); }},
             {"different", "Z11_INCONSISTENT_SPF_POLICIES Z11_DIFFERENT_SPF_POLICIES_FOUND",
              [](World&, Zone& zone) { set_spf(zone.on(2), "?all"); }},
             {"missing on one", "Z11_INCONSISTENT_SPF_POLICIES Z11_DIFFERENT_SPF_POLICIES_FOUND",
              [](World&, Zone& zone) { zone.on(2).remove("@", RrType::txt); }},
             {"case, strings and other TXT", "",
              [](World&, Zone& zone) {
                  set_spf(zone, "mx -all");
                  zone.on(2).set_all({R"(@ TXT "V=SPF1 M" "X -ALL")", "@ TXT other"});
              }},
             {"two", "Z11_SPF_MULTIPLE_RECORDS", [](World&, Zone& zone) { zone.add("@ TXT \"v=spf1 ?all\""); }},
             {"malformed", "Z11_SPF_SYNTAX_ERROR", [](World&, Zone& zone) { set_spf(zone, "ip4:192.0.2 -all"); }},
         });
}

TEST_CASE("Zone13 counts the look-ups of an SPF policy") {
    play("zone13",
         {
             {"ten", "",
              [](World&, Zone& zone) {
                  set_spf(zone, "a mx include:b.example.test ip4:192.0.2.1 exp=c.test");
                  set_spf(zone, "a a a a a ~mx exists:c.test", "b");
              }},
             {"eleven", "Z13_SPF_LOOKUP_COUNT_EXCEEDED",
              [](World&, Zone& zone) {
                  set_spf(zone, "a mx redirect=b.example.test");
                  set_spf(zone, "a a a a a a a/24 mx", "b");
              }},
             {"loop", "Z13_SPF_LOOKUP_LOOP",
              [](World&, Zone& zone) {
                  set_spf(zone, "include:b.example.test");
                  set_spf(zone, "include:EXAMPLE.test.", "b");
              }},
             {"included twice is no loop", "",
              [](World&, Zone& zone) {
                  set_spf(zone, "include:b.example.test include:c.example.test");
                  set_spf(zone, "include:c.example.test", "b");
                  set_spf(zone, "a", "c");
              }},
             {"ptr", "Z13_SPF_PTR_DEPRECATED", [](World&, Zone& zone) { set_spf(zone, "?ptr -all"); }},
             {"ptr only in a name", "", [](World&, Zone& zone) { set_spf(zone, "a:ptr.example.test ptr=1"); }},
             {"macro", "Z13_SPF_MACRO_TARGET", [](World&, Zone& zone) { set_spf(zone, "include:%{i}.example.test"); }},
             {"missing target", "Z13_SPF_RECURSIVE_ERROR",
              [](World&, Zone& zone) { set_spf(zone, "include:gone.example.test"); }},
             {"no answer", "Z13_UNABLE_TO_CHECK",
              [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::txt, quirks::rcode(Rcode::refused))); }},
             {"one server answers", "",
              [](World&, Zone& zone) { zone.ns(1).quirk(quirks::on(RrType::txt, quirks::rcode(Rcode::refused))); }},
         });
    play("zone11 zone13",
         {{"not after a syntax error", "Z11_SPF_SYNTAX_ERROR", [](World&, Zone& zone) { set_spf(zone, "ptr bad"); }}});
}

TEST_CASE_FIXTURE(Example, "Zone13 ends in an endless tree of includes") {
    zone.quirk([](Exchange& exchange) {
        if (!exchange.asks(RrType::txt)) return;
        const std::string name = exchange.name().text();
        exchange.answer({name + ". TXT \"v=spf1 include:a." + name + " include:b." + name + "\""});
    });
    const Outcome outcome = check("zone13");
    CHECK(outcome.tags() == "Z13_SPF_LOOKUP_COUNT_EXCEEDED");
    CHECK(outcome.report().queries < 200);
}

}  // namespace zonewarden::testing
