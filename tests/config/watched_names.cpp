// The `names` key.
#include "engine/testcases/names/values.hpp"
#include "tests/config/helpers.hpp"

namespace zonewarden::testing {
namespace {

WatchedNames watched_in(const std::string& entries, const std::string& defaults = "[]") {
    return config_of("defaults: {names: " + defaults + "}\nzones:\n  - name: example.org\n    names:\n" + entries)
        .zones.at(0)
        .settings->names;
}

}  // namespace

TEST_CASE("the forms of a watched name") {
    const WatchedNames watched = watched_in(R"(
      - www
      - {name: "@", type: mx, is: ["20 B.example.org", "10 a.example.org.", "10 A.example.org"]}
      - {name: "@/TXT", has: v=spf1 mx -all}
      - {name: api, within: [192.0.2.0/24, "2001:db8::/32", 198.51.100.7]}
      - {name: v6.example.net., within: ["2001:db8::/32"]}
)");
    REQUIRE(watched.size() == 5);
    CHECK_FALSE(watched[0].has_expectation());
    CHECK(watched[1].type == RrType::mx);
    REQUIRE(watched[1].is.size() == 2);
    CHECK(names::value_text(RrType::mx, watched[1].is[1]) == "20 b.example.org.");
    CHECK(watched[2].has == std::vector<Bytes>{"v=spf1 mx -all"});
    CHECK(watched[3].type == RrType::a);
    CHECK(watched[3].within.at(1).text() == "198.51.100.7/32");
    CHECK(watched[4].type == RrType::aaaa);
    CHECK_FALSE(watched[4].relative);
}

TEST_CASE("a zone's expectation replaces the default's for the same name and type") {
    const WatchedNames watched =
        watched_in("      - {name: www, is: 192.0.2.2}\n      - api\n", "[{name: www, is: 192.0.2.1}, api]");
    REQUIRE(watched.size() == 2);
    CHECK(watched[1].is == std::vector<Bytes>{names::parse_value(RrType::a, "192.0.2.2")});
}

TEST_CASE("a bad watched name is an error with its line") {
    const std::initializer_list<std::pair<std::string, std::string>> rows{
        {"{name: www, type: AXFR}", R"(5: "AXFR" is not a type of record)"},
        {"{name: www/A, type: MX}", R"(5: "name" gives another type)"},
        {"{name: www, is: []}", R"(5: "is" needs at least one value)"},
        {"name: www\n        is:\n          - 192.0.2.1\n          - 192.0.2.256",
         R"(8: "192.0.2.256" is not valid for the type A: )"},
        {"{name: www, type: MX, has: [mail.example.org]}", R"(5: "mail.example.org" is not valid for the type MX: )"},
        {"{name: www, type: MX, has: [70000 mail]}", R"(5: "70000 mail" is not valid for the type MX: )"},
        {"{name: www, type: MX, has: [( 10 mail]}", R"(5: "( 10 mail" is not valid for the type MX: a parenthesis)"},
        {"{name: www, within: [192.0.2.0/33]}", R"(5: "192.0.2.0/33" is not an address range)"},
        {"{name: www, type: MX, within: [192.0.2.0/24]}", R"(5: "within" is only for the types A and AAAA)"},
        {"{name: www, type: AAAA, within: [192.0.2.0/24]}", R"(5: "within" has no range for AAAA records)"},
        {"{name: www, is: [" + repeated("192.0.2.1,", 257) + "]}", R"(5: "is" is over the limit of 256 entries)"},
    };
    for (const auto& row : rows) {
        const std::string expected = "c.yaml:" + row.second;
        CHECK(error_of([&row] { watched_in("      - " + row.first); }).substr(0, expected.size()) == expected);
    }
}

}  // namespace zonewarden::testing
