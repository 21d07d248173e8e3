#include "daemon/config/values.hpp"
#include "daemon/findings/ignore_rules.hpp"
#include "engine/runner/catalogue.hpp"
#include "tests/config/helpers.hpp"

namespace zonewarden::testing {
namespace {

// The arguments that are left under this rule, or "ignored".
std::string left_under(const std::string& rule, Arguments arguments, const char* time = "2027-03-01T23:59:59Z") {
    const std::vector<ServerStatus> known{{{Name("a.test"), IpAddress("192.0.2.1")}},
                                          {{Name("b.test"), IpAddress("192.0.2.2")}}};
    const auto [testcase, tag] = find_tag("B01_NO_CHILD").at(0);
    Finding finding{.testcase = testcase, .tag = tag, .arguments = std::move(arguments)};
    const Config config = config_of("defaults: {ignore: [{" + rule + "}]}");
    if (!remove_ignored(config.defaults->ignore, finding, parse_end_time(time, {}), known)) return "ignored";
    return finding.arguments.at(0).value.text();
}

}  // namespace

TEST_CASE("a rule ignores its own tag, to the end of its last day") {
    CHECK(left_under("tag: b01_no_child", {{"x", 1}}) == "ignored");
    CHECK(left_under("tag: B01_CHILD_FOUND", {{"x", 1}}) == "1");
    CHECK(left_under("tag: B01_NO_CHILD, until: 2027-03-01", {{"x", 1}}) == "ignored");
    CHECK(left_under("tag: B01_NO_CHILD, until: 2027-03-01", {{"x", 1}}, "2027-03-02T00:00:00Z") == "1");
}

TEST_CASE("a rule for one server never hides another") {
    const Server first{Name("a.test"), IpAddress("192.0.2.1")};
    const Server second{Name("b.test"), IpAddress("192.0.2.2")};
    for (const std::string server : {"A.test.", "192.0.2.1", "a.test/192.0.2.1"}) {
        CAPTURE(server);
        const std::string rule = "tag: B01_NO_CHILD, server: " + server;
        CHECK(left_under(rule, {{"ns", first.ns}, {"address", first.address}}) == "ignored");
        CHECK(left_under(rule, {{"ns", second.ns}, {"address", second.address}}) == "b.test");
        CHECK(left_under(rule, {{"ns", first.ns}}) == "ignored");
        CHECK(left_under(rule, {{"address", first.address}}) == "ignored");
        CHECK(left_under(rule, {{"servers", Servers{first}}}) == "ignored");
        CHECK(left_under(rule, {{"servers", Servers{first, second}}}) == "b.test/192.0.2.2");
        CHECK(left_under(rule, {{"addresses", Addresses{first.address, second.address}}}) == "192.0.2.2");
        CHECK(left_under(rule, {{"servers", without_addresses({first.ns, second.ns})}}) == "b.test");
        CHECK(left_under(rule, {{"x", 1}}) == "1");
    }
}

}  // namespace zonewarden::testing
