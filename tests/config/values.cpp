#include "daemon/config/values.hpp"

#include "engine/report/render.hpp"
#include "tests/config/helpers.hpp"

namespace zonewarden::testing {

using namespace std::chrono_literals;
using TextPairs = std::initializer_list<std::pair<std::string, std::string_view>>;

TEST_CASE("zone names as people write them") {
    for (const auto& [written, name] : TextPairs{
             {" Example.ORG. ", "example.org"},
             {"RÄKSMÖRGÅS.se", "xn--rksmrgs-5wao1o.se"},
             {"ra\u0308ksmo\u0308rga\u030As.se", "xn--rksmrgs-5wao1o.se"},
             {"faß.de", "xn--fa-hia.de"},
             {"例え。テスト", "xn--r8jz45g.xn--zckzah"},
             {"\u200Bexample.org\u00A0", "example.org"},
             {"0/25.2.0.192.IN-ADDR.ARPA.", "0/25.2.0.192.in-addr.arpa"},
             {"0/25.rev.example", "0/25.rev.example"},
             {"_x.ab--c.trailing-.test", "_x.ab--c.trailing-.test"},
             {"se", "se"},
             {".", "."},
         }) {
        CHECK(parse_domain(written, {}).text() == name);
    }
    CHECK(parse_domain("a\\.b.test", {}).label_count() == 2);
}

TEST_CASE("what is not a zone name gets a message that says what to write") {
    for (const auto& [written, ending] : TextPairs{
             {"https://www.example.org/x?y", R"(is a URL; write only the domain name, such as "example.org")"},
             {"example.net/index.html", R"(is a URL; write only the domain name, such as "example.net")"},
             {"example.net:443", R"(is a URL; write only the domain name, such as "example.net")"},
             {"me@example.net", R"(is a mail address; write only the domain name, such as "example.net")"},
             {"*.example.net", R"(is a wildcard; write only the domain name, such as "example.net")"},
             {"192.0.2.1", "for its reverse zone one like 2.0.192.in-addr.arpa"},
             {"10.1.0.0/16", "for its reverse zone one like 1.10.in-addr.arpa"},
             {"2001:db8::/32", "for its reverse zone one like 8.b.d.0.1.0.0.2.ip6.arpa"},
             {"", "it is empty"},
             {"a b.org", "it has a space"},
             {"a,b.org", R"(it has ",")"},
             {"a..org", "it has an empty label"},
             {"a\\999.org", "it has a bad escape, or is too long"},
             {repeated("a", 64) + ".org", "a label is longer than 63 characters"},
             {repeated("a.", 130) + "org", "it is longer than 253 characters"},
             {"1.5", R"("5" cannot be a top-level domain)"},
         }) {
        const std::string error = error_of([&written] { parse_domain(written, {}); });
        CHECK_MESSAGE(error.ends_with(ending), error);
    }
    CHECK(error_of([] { parse_domain("a\u2488.org", {}); }).find("not a valid international") != std::string::npos);
    CHECK(error_of([] { parse_server("192.0.2.1", {}); }) ==
          "the server needs a name: write ns1.example.org/192.0.2.1");
}

TEST_CASE("durations") {
    CHECK(parse_duration("90s", {}) == 90s);
    CHECK(parse_duration("1h30m", {}) == 90min);
    CHECK(parse_duration("1.5H", {}) == 90min);
    CHECK(parse_duration("1 hour 30 min", {}) == 90min);
    CHECK(parse_duration("1d", {}) == 24h);
    CHECK(parse_duration("250ms", {}) == 250ms);
    for (const char* bad : {"", "m", "1h30", "-1s", "1,5h", "1e9s", "1y", "99999999999999999999d", "1..2s"}) {
        CHECK_THROWS_AS(parse_duration(bad, {}), InputError);
    }
}

TEST_CASE("an end date includes its day") {
    CHECK(to_text(parse_end_time("2027-03-01", {})) == "2027-03-02T00:00:00Z");
    CHECK(to_text(parse_end_time("2027-03-01 12:30", {})) == "2027-03-01T12:30:00Z");
    CHECK(to_text(parse_end_time("2027-03-01T00:30:05+01:00", {})) == "2027-02-28T23:30:05Z");
    for (const char* bad : {"2027-02-29", "2027-13-01", "27-03-01", "2027-03-01T25:00", "2027-03-01x"}) {
        CHECK_THROWS_AS(parse_end_time(bad, {}), InputError);
    }
}

TEST_CASE("DS records as zonemaster-cli and dig write them") {
    const Ds ds{4711, 13, 2, "\xAB\xCD"};
    CHECK(parse_ds("4711,13,2,ABCD", {}) == ds);
    CHECK(parse_ds("4711 13 2 ab cd", {}) == ds);
}

TEST_CASE("arguments keep their types in JSON, and text stays text") {
    const Server server{Name("ns.test"), IpAddress("192.0.2.1")};
    CHECK(to_json(Arguments{{"keytag", 0},
                            {"servers", Servers{server, {Name("b.test")}}},
                            {"addresses", Addresses{server.address}},
                            {"asns", Value::Numbers{1, 2}}}) ==
          R"({"keytag":0,"servers":[{"ns":"ns.test","address":"192.0.2.1"},{"ns":"b.test"}],)"
          R"("addresses":["192.0.2.1"],"asns":[1,2]})");
    CHECK(json_string("\"\\\n\x1B\xFF\xC0\x80é\u009B") == R"("\"\\\n\u001b\ufffd\ufffd\ufffd\u00e9\u009b")");
    CHECK(json_string("Zürich") == R"("Zürich")");
    CHECK(terminal_safe("a\x1B[2J\xFFé") == R"(a\027[2J\255é)");
}

TEST_CASE("the dig command repeats the query, and is safe for any name") {
    const IpAddress server("2001:db8::1");
    const Query soa(Name("a.test"), RrType::soa);
    CHECK(dig_command(soa.over(Protocol::tcp), server, 5353) ==
          "dig @2001:db8::1 -p 5353 a.test. SOA +norecurse +noedns +tcp");
    CHECK(dig_command(soa.with_edns({.version = 1, .flags = 0x80, .options = {{137, ""}, {10, "\1"}}}), server) ==
          "dig @2001:db8::1 a.test. SOA +norecurse +edns=1 +bufsize=512 +nocookie +noednsnegotiation +ednsflags=0x0080 "
          "+ednsopt=137 +ednsopt=10:01");
    CHECK(dig_command(Query(Name(), RrType::txt, RrClass::ch).with_recursion().keeping_truncated(), server) ==
          "dig @2001:db8::1 . CH TXT +noedns +ignore");
    const Query odd(Name("test").child("-f'$(x)\n.").value_or(Name()), RrType::a);
    CHECK(dig_command(odd, server) ==
          R"(dig @2001:db8::1 '\045f\039\036\040x\041\010\046.test.' A +norecurse +noedns)");
}

}  // namespace zonewarden::testing
