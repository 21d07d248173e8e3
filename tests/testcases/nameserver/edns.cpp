// Nameserver02, 11 to 13 and 16 to 18: how servers treat EDNS and its options.
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

constexpr std::uint16_t nsid = 3;
constexpr std::uint16_t cookie = 10;
constexpr std::uint16_t extended_error = 15;

Quirk on_edns(const Quirk& quirk) {
    return [quirk](Exchange& exchange) {
        if (exchange.query.edns) quirk(exchange);
    };
}

Quirk on_option(const Quirk& quirk) {
    return [quirk](Exchange& exchange) {
        if (exchange.query.edns && !exchange.query.edns->options.empty()) quirk(exchange);
    };
}

void strip_opt(Exchange& exchange) { exchange.reply.edns.reset(); }

void reject_edns(Exchange& exchange) {
    exchange.fail(Rcode::formerr);
    strip_opt(exchange);
}

void echo_options(Exchange& exchange) { exchange.reply.edns.value().options = exchange.query.edns.value().options; }

void add_option(Exchange& exchange, std::uint16_t code, const Bytes& data) {
    exchange.reply.edns.value().options.push_back({code, data});
}

Bytes cookie_of(const Exchange& exchange) { return exchange.query.edns.value().options.at(0).data; }

// Issues a new server cookie with each reply, and says BADCOOKIE to the queries that `rejects` picks by the number
// of the cookie that they carry, which is 0 for none.
Quirk issues_cookies(bool (*rejects)(int)) {
    return on_option([rejects](Exchange& exchange) {
        const Bytes sent = cookie_of(exchange);
        const int number = sent.size() > 8 ? sent.back() : 0;
        if (rejects(number)) exchange.fail(Rcode::badcookie);
        add_option(exchange, cookie, sent.substr(0, 8) + Bytes(16, static_cast<char>(number + 1)));
    });
}

Quirk reports_error(std::uint16_t code, const std::string& text = "") {
    Bytes data;
    put_u16(data, code);
    return on_edns([data = data + text](Exchange& exchange) { add_option(exchange, extended_error, data); });
}

// The tags when the second server has a quirk.
std::string tags_with(std::string_view testcase, const Quirk& quirk, Level from = Level::notice) {
    Example example;
    example.zone.ns(2).quirk(quirk);
    return example.check(testcase).tags(from);
}

void healthy(Exchange& /*exchange*/) {}

}  // namespace

TEST_CASE("Nameserver02") {
    const auto tags = [](const Quirk& quirk) { return tags_with("nameserver02", quirk, Level::info); };
    CHECK(tags(healthy) == "EDNS0_SUPPORT");
    CHECK(tags(quirks::silent) == "");
    CHECK(tags(on_edns(quirks::silent)) == "BREAKS_ON_EDNS");
    CHECK(tags(on_edns(reject_edns)) == "NO_EDNS_SUPPORT");
    CHECK(tags(strip_opt) == "EDNS_RESPONSE_WITHOUT_EDNS");
    CHECK(tags(on_edns([](Exchange& e) { e.reply.edns.value().version = 1; })) == "EDNS_VERSION_ERROR");
    CHECK(tags(on_edns(quirks::rcode(Rcode::formerr))) == "NS_ERROR");
    CHECK(tags(on_edns([](Exchange& e) { e.answer({"test. SOA a.test. b.test. 1 2 3 4 5"}); })) == "NS_ERROR");
}

TEST_CASE("Nameserver11") {
    const auto tags = [](const Quirk& quirk) { return tags_with("nameserver11", quirk); };
    CHECK(tags(healthy) == "");
    CHECK(tags(on_edns(reject_edns)) == "");
    CHECK(tags(on_option(quirks::silent)) == "N11_NO_RESPONSE");
    CHECK(tags(on_option(reject_edns)) == "N11_UNEXPECTED_RCODE");
    CHECK(tags(on_option(strip_opt)) == "N11_NO_EDNS");
    CHECK(tags(on_option([](Exchange& e) { e.strip(RrType::soa); })) == "N11_UNEXPECTED_ANSWER_SECTION");
    CHECK(tags(on_option(quirks::not_authoritative)) == "N11_UNSET_AA");
    CHECK(tags(on_option(echo_options)) == "N11_RETURNS_UNKNOWN_OPTION_CODE");
    CHECK(tags(on_option([](Exchange& e) { add_option(e, nsid, "a"); })) == "");
}

TEST_CASE("Nameserver12") {
    const auto tags = [](const Quirk& quirk) { return tags_with("nameserver12", on_edns(quirk)); };
    CHECK(tags(healthy) == "");
    CHECK(tags(quirks::silent) == "");
    CHECK(tags([](Exchange& e) { e.reply.edns.value().dnssec_ok = true; }) == "");
    CHECK(tags([](Exchange& e) { e.reply.edns.value().flags = e.query.edns.value().flags; }) == "Z_FLAGS_NOTCLEAR");
    CHECK(tags(reject_edns) == "NO_EDNS_SUPPORT");
    CHECK(tags(strip_opt) == "NS_ERROR");
}

TEST_CASE_FIXTURE(Example, "Nameserver13") {
    zone.sign({.algorithm = 8});
    const auto tags = [this](const Quirk& quirk) {
        zone.ns(2).clear_quirks();
        zone.ns(2).quirk(quirks::on(Protocol::udp, on_edns(quirk)));
        return check("nameserver13").tags();
    };
    CHECK(tags(healthy) == "");
    CHECK(tags(strip_opt) == "MISSING_OPT_IN_TRUNCATED");
    CHECK(tags(reject_edns) == "NO_EDNS_SUPPORT");
    CHECK(tags(quirks::rcode(Rcode::servfail)) == "NS_ERROR");
}

TEST_CASE("Nameserver16") {
    const auto tags = [](const Quirk& quirk) { return tags_with("nameserver16", on_option(quirk)); };
    CHECK(tags(healthy) == "");
    CHECK(tags(echo_options) == "");
    CHECK(tags(quirks::silent) == "N16_NO_RESPONSE");
    CHECK(tags(reject_edns) == "N16_UNEXPECTED_RCODE");
}

TEST_CASE_FIXTURE(Example, "Nameserver16 keeps a finding's identity when another anycast node answers") {
    std::string node = " fra\xff ";
    zone.ns(2).quirk(quirks::on(Family::ipv4, on_option([&](Exchange& e) { add_option(e, nsid, node); })));
    const auto before = check("nameserver16");
    CHECK(before.arg("N16_HAS_NSID", "nsid") == "fra\\255");
    node = "ams";
    CHECK(check("nameserver16").finding("N16_HAS_NSID").identity() == before.finding("N16_HAS_NSID").identity());
}

TEST_CASE("Nameserver17") {
    const auto tags = [](const Quirk& quirk) {
        Example example;
        example.zone.quirk(quirk);
        return example.check("nameserver17").tags(Level::info);
    };
    const auto appends = [](std::size_t size) {
        return on_option([size](Exchange& e) { add_option(e, cookie, cookie_of(e).substr(0, 8) + Bytes(size, 's')); });
    };
    const std::string working = "N17_COOKIE_ROUNDTRIP_OK N17_COOKIE_SUPPORTED";

    CHECK(tags(healthy) == "N17_NO_COOKIE");
    CHECK(tags(on_option(quirks::rcode(Rcode::badcookie))) == "");
    CHECK(tags(on_option(quirks::silent)) == "N17_NO_RESPONSE");
    CHECK(tags(quirks::on(Protocol::udp, on_option([](Exchange& e) { e.reply.tc = true; }))) == "N17_NO_RESPONSE");

    CHECK(tags(appends(0)) == "N17_COOKIE_CLIENT_ONLY");
    CHECK(tags(appends(7)) == "N17_COOKIE_MALFORMED");
    CHECK(tags(appends(8)) == working);
    CHECK(tags(appends(32)) == working);
    CHECK(tags(appends(33)) == "N17_COOKIE_MALFORMED");
    CHECK(tags(on_option([](Exchange& e) { add_option(e, cookie, Bytes(24, 'x')); })) == "N17_COOKIE_MALFORMED");

    CHECK(tags(issues_cookies([](int number) { return number == 0; })) ==
          "N17_COOKIE_ENFORCED N17_COOKIE_ROUNDTRIP_OK");
    CHECK(tags(issues_cookies([](int number) { return number == 1; })) == working);
    CHECK(tags(issues_cookies([](int number) { return number > 0; })) == "N17_COOKIE_SELF_REJECT N17_COOKIE_SUPPORTED");
}

TEST_CASE("Nameserver18") {
    const auto tags = [](const Quirk& quirk) { return tags_with("nameserver18", quirk); };
    CHECK(tags(healthy) == "");
    CHECK(tags(quirks::rcode(Rcode::refused)) == "");
    CHECK(tags(on_edns([](Exchange& e) { add_option(e, extended_error, "\x14"); })) == "");
    CHECK(tags(quirks::silent) == "N18_NO_RESPONSE");
    CHECK(tags(reports_error(20)) == "N18_SERVER_ERROR_REPORTED");
    CHECK(tags(reports_error(15)) == "N18_FILTERED_RESPONSE");
    CHECK(tags(reports_error(3)) == "N18_RESOLVER_BEHAVIOR_REPORTED");
    CHECK(tags(reports_error(14)) == "N18_EXTENDED_ERROR_REPORTED");
    CHECK(tags(reports_error(50000)) == "N18_EXTENDED_ERROR_REPORTED");
}

TEST_CASE_FIXTURE(Example, "Nameserver18 makes one finding of a code, whatever its text") {
    zone.ns(1).quirk(reports_error(18, std::string("no access\0", 10)));
    zone.ns(2).quirk(reports_error(18, std::string(300, 'x')));
    const auto outcome = check("nameserver18");
    CHECK(outcome.arg("N18_SERVER_ERROR_REPORTED", "info_name") == "Prohibited");
    CHECK(outcome.arg("N18_SERVER_ERROR_REPORTED", "extra_text") == "no access");
    CHECK(outcome.servers("N18_SERVER_ERROR_REPORTED").size() == 4);
}

TEST_CASE_FIXTURE(Example, "NS_ERROR does not depend on which other test cases run") {
    SUBCASE("no OPT record") {
        zone.ns(2).quirk([](Exchange& e) { e.reply.edns.reset(); });
        CHECK(check("nameserver02 nameserver12 nameserver13").tags() == "EDNS_RESPONSE_WITHOUT_EDNS NS_ERROR");
    }
    SUBCASE("no DNSKEY answer") {
        zone.ns(2).quirk(quirks::on(RrType::dnskey, quirks::rcode(Rcode::servfail)));
        CHECK(check("dnssec07 nameserver13").has("NS_ERROR"));
    }
    CHECK(check("nameserver13").tags() == "NS_ERROR");
}

}  // namespace zonewarden::testing
