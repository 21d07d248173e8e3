// Syntax05 and 06.
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

void set_rname(Zone& zone, std::string_view rname) {
    zone.edit_soa([rname](Soa& soa) { soa.rname = Name(rname); });
}

}  // namespace

TEST_CASE_FIXTURE(Example, "Syntax05 and 06 judge the form of the mailbox") {
    const std::initializer_list<std::pair<const char*, std::string>> rows{
        {"hostmaster.example.test", ""},
        {"dns+zone_1.example.test", ""},
        {R"(first\.last.example.test)", ""},
        {R"(\"two\032words\".example.test)", ""},
        {R"(two\032words.example.test)", "RNAME_RFC822_INVALID"},
        {R"(\"a\"b\".example.test)", "RNAME_RFC822_INVALID"},
        {R"(two\.\.dots.example.test)", "RNAME_RFC822_INVALID"},
        {R"(dot\..example.test)", "RNAME_RFC822_INVALID"},
        {R"(caf\233.example.test)", "RNAME_RFC822_INVALID"},
        {"root.localhost", "RNAME_RFC822_INVALID"},
        {"root.bad-.test", "RNAME_RFC822_INVALID"},
        {".", "RNAME_RFC822_INVALID"},
        {"hostmaster@example.test", "RNAME_MISUSED_AT_SIGN RNAME_RFC822_INVALID"},
        {"first.last@example.test", "RNAME_MISUSED_AT_SIGN RNAME_RFC822_INVALID"},
    };
    for (const auto& row : rows) {
        INFO(std::string(row.first));
        set_rname(zone, row.first);
        CHECK(check("syntax05 syntax06").tags() == row.second);
    }
}

TEST_CASE_FIXTURE(Example, "A dot within the RNAME's first label belongs to the local part") {
    set_rname(zone, R"(first\.last.example.test)");
    CHECK(check("syntax06").arg("RNAME_RFC822_VALID", "rname") == "first.last@example.test");
}

TEST_CASE("Syntax06 follows the mail") {
    play("syntax06",
         {
             {"healthy", "RNAME_RFC822_VALID", [](World&, Zone&) {}},
             {"an address in place of an MX", "RNAME_RFC822_VALID",
              [](World&, Zone& zone) { set_rname(zone, "a.www.example.test"); }},
             {"a CNAME of a domain with an MX", "RNAME_RFC822_VALID",
              [](World&, Zone& zone) {
                  zone.add("alias CNAME example.test.");
                  set_rname(zone, "a.alias.example.test");
              }},
             {"no such domain", "RNAME_MAIL_DOMAIN_INVALID",
              [](World&, Zone& zone) { set_rname(zone, "a.missing.test"); }},
             {"neither MX nor address", "RNAME_MAIL_DOMAIN_INVALID",
              [](World&, Zone& zone) { zone.remove("@", RrType::mx); }},
             {"null MX", "RNAME_MAIL_DOMAIN_INVALID", [](World&, Zone& zone) { zone.set("@ MX 0 ."); }},
             {"a second MX without address", "RNAME_MAIL_DOMAIN_INVALID",
              [](World&, Zone& zone) { zone.add("@ MX 20 gone"); }},
             {"loopback", "RNAME_MAIL_DOMAIN_LOCALHOST RNAME_MAIL_DOMAIN_INVALID",
              [](World&, Zone& zone) { zone.add("mail AAAA ::1"); }},
             {"an MX that is a CNAME", "RNAME_MAIL_ILLEGAL_CNAME RNAME_MAIL_DOMAIN_INVALID",
              [](World&, Zone& zone) { zone.set_all({"@ MX 10 alias", "alias CNAME mail"}); }},
             {"one server fails", "RNAME_RFC822_VALID",
              [](World&, Zone& zone) { zone.ns(1).quirk(quirks::rcode(Rcode::servfail)); }},
             {"all servers fail on MX", "RNAME_MAIL_DOMAIN_INVALID",
              [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::mx, quirks::rcode(Rcode::servfail))); }},
             {"a time-out on MX", "", [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::mx, quirks::silent)); }},
             {"a time-out on the address", "",
              [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::a, quirks::silent)); }},
         },
         Level::info);
}

}  // namespace zonewarden::testing
