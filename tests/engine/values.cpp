#include "engine/check/testcase.hpp"
#include "engine/dns/dnssec.hpp"
#include "engine/runner/catalogue.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

Name random_name(std::mt19937& random) {
    Name name;
    for (auto labels = random() % 5; labels > 0; --labels) {
        Bytes label;
        for (auto size = random() % 20 + 1; size > 0; --size) put_u8(label, random());
        name = name.child(label).value();
    }
    return name;
}

}  // namespace

TEST_CASE("names ignore letter case and the final dot") {
    CHECK(Name("WWW.Example.ORG.") == Name("www.example.org"));
    CHECK(Name("WWW.Example.ORG.").text() == "www.example.org");
    CHECK(Name(".").is_root());
    CHECK(Name("host\\.master.example").label_count() == 2);
    CHECK(Name("0/25.2.0.192.in-addr.arpa").text() == "0/25.2.0.192.in-addr.arpa");
    CHECK(Name("a\\027[b\\255.example").text() == "a\\027[b\\255.example");
}

TEST_CASE("malformed names are refused") {
    const std::string label(63, 'a');
    const std::string longest = label + "." + label + "." + label + "." + label.substr(2);
    CHECK(Name::parse(longest));
    for (const std::string& text : std::vector<std::string>{"", "..", ".a", "a..b", "a\\", "a\\25", "a\\256", "a\\1x1",
                                                            label + "a", longest + "a"}) {
        CAPTURE(text);
        CHECK_FALSE(Name::parse(text));
    }
    CHECK_FALSE(Name(longest).child("x"));
}

TEST_CASE("a name is within another only at a label boundary") {
    CHECK(Name("a.example").is_below(Name("example")));
    CHECK(Name("example").is_within(Name()));
    CHECK_FALSE(Name("example").is_below(Name("example")));
    CHECK_FALSE(Name("badexample").is_within(Name("example")));
    CHECK_FALSE(Name("a\\007example").is_within(Name("example")));
}

TEST_CASE("any name survives text and wire form, and the orders are consistent") {
    std::mt19937 random(1);
    for (int round = 0; round < 3000; ++round) {
        const Name name = random_name(random);
        const Name other = random_name(random);
        REQUIRE(Name(name.text()) == name);
        REQUIRE(Name(to_upper(name.text())) == name);
        REQUIRE(printable(name.text()) == name.text());
        REQUIRE(WireReader(name.wire()).name() == name);
        REQUIRE(name.is_within(name.parent()));
        REQUIRE(std::is_lteq(canonical_order(name.parent(), name)));
        REQUIRE(std::is_lt(name <=> other) == std::is_gt(other <=> name));
        REQUIRE(std::is_eq(canonical_order(name, other)) == (name == other));
    }
}

TEST_CASE("canonical order goes from the right, by unsigned octets") {
    const Names ordered{Name("test"), Name("a.test"), Name("z.a.test"), Name("ab.test"), Name("\\200.test")};
    CHECK(std::is_sorted(ordered.begin(), ordered.end(),
                         [](const Name& left, const Name& right) { return std::is_lt(canonical_order(left, right)); }));
}

TEST_CASE("serial arithmetic holds wherever the serial wraps") {
    std::mt19937 random(2);
    for (int round = 0; round < 3000; ++round) {
        const auto serial = static_cast<std::uint32_t>(random());
        const auto step = static_cast<std::uint32_t>(random() % 0x7FFFFFFF + 1);
        REQUIRE(serial_before(serial, serial + step));
        REQUIRE_FALSE(serial_before(serial + step, serial));
        REQUIRE_FALSE(serial_before(serial, serial));
        REQUIRE_FALSE(serial_before(serial, serial + 0x80000000U));
    }
}

TEST_CASE("addresses and prefixes") {
    CHECK(IpAddress("2001:DB8:0:0::1").text() == "2001:db8::1");
    CHECK(IpAddress("192.0.2.1").reverse_name() == Name("1.2.0.192.in-addr.arpa"));
    CHECK(IpAddress("2001:db8::1f").reverse_name().text().starts_with("f.1.0.0."));
    CHECK_FALSE(IpAddress::parse("192.0.2"));
    CHECK_FALSE(Prefix::parse("192.0.2.0/33"));
    const Prefix prefix = Prefix::parse("172.16.0.0/12").value();
    CHECK(prefix.contains(IpAddress("172.31.255.255")));
    CHECK_FALSE(prefix.contains(IpAddress("172.32.0.0")));
    CHECK_FALSE(prefix.contains(IpAddress("ac10::")));
    for (const char* local : {"127.0.0.1", "0.0.0.0", "10.1.1.1", "169.254.1.1", "224.0.0.251", "255.255.255.255",
                              "::1", "::", "fe80::1", "fd00::1", "::ffff:10.0.0.1"}) {
        CAPTURE(local);
        CHECK(IpAddress(local).is_local());
    }
    CHECK_FALSE(IpAddress("45.0.0.1").is_local());
    CHECK_FALSE(IpAddress("2a0e::1").is_local());
}

TEST_CASE("record sets ignore order, TTL, duplicates and letter case") {
    const Records one{Record::parse("a. 60 MX 1 x.a."), Record::parse("a. 60 MX 2 y.a.")};
    const Records other{Record::parse("A. 5 MX 2 Y.a."), Record::parse("a. 9 MX 1 X.A."),
                        Record::parse("a. MX 1 x.a.")};
    CHECK(one.rrset(RrType::mx, Name("a")) == other.rrset(RrType::mx, Name("a")));
    CHECK(other[0].text() == "a. 5 IN MX 2 y.a.");
}

TEST_CASE("signature times are read as the nearest time, also after 2106") {
    const WallTime late{std::chrono::seconds(0xFFFFFFF0)};
    CHECK(signature_time(0x10, late) == late + std::chrono::seconds(0x20));
    CHECK(signature_time(0xFFFFFF00, late) == late - std::chrono::seconds(0xF0));
}

TEST_CASE("the NSEC3 hash agrees with RFC 5155's example, and has a limit") {
    Nsec3Param parameters{.hash_algorithm = 1, .iterations = 12, .salt = from_hex("aabbccdd").value()};
    CHECK(to_base32hex(nsec3_hash(Name("example"), parameters).value()) == "0p9mhaveqvm6t7vbl5lop2u3t2rp3tom");
    parameters.iterations = max_nsec3_iterations + 1;
    CHECK_FALSE(nsec3_hash(Name("example"), parameters));
}

TEST_CASE("text in a finding is printable and bounded, and braces in it stay text") {
    static constexpr Tag tag{.name = "T", .level = Level::info, .message = "{text} and {other}", .identity = "other"};
    Finding finding{.tag = &tag, .arguments = {{"text", "\x1b[31m{other}\n\xff"}, {"other", 7}}};
    finding.arguments[0].value.normalize();
    CHECK(finding.message() == "\\027[31m{other}\\010\\255 and 7");
    CHECK(finding.identity() == "other=7");
    Value huge(std::string(60'000, '\0'));
    huge.normalize();
    CHECK(huge.text().size() < 3000);
}

TEST_CASE("test cases are found by identifier or module, in any letter case") {
    CHECK(find_testcase("BASIC01")->id == "Basic01");
    CHECK(find_testcase("basic99") == nullptr);
    CHECK(TestSet::named("Basic/basic02") == TestSet::named("basic02"));
    CHECK(TestSet::named("basic") ==
          (TestSet::named("basic01") | TestSet::named("basic02") | TestSet::named("basic03")));
    CHECK(find_tag("cannot_continue").at(0).first == &system_testcase);
}

}  // namespace zonewarden::testing
