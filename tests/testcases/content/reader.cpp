#include "engine/zonefile/reader.hpp"

#include <doctest/doctest.h>

namespace zonewarden::testing {
namespace {

const std::string soa_line = "@ 60 SOA ns hostmaster 1 2 3 4 5\n";

// The records but the SOA, in canonical order, one a line.
std::string records_read(const std::string& text) {
    const CompactZone zone = read_zone_text(soa_line + text, "file", Name("test"));
    std::string lines;
    for (const CompactRecord& record : zone.records()) {
        if (record.type == RrType::soa) continue;
        lines +=
            Record{zone.name_of(record.owner()), record.type, RrClass::in, record.ttl, Bytes(record.data())}.text();
        lines += '\n';
    }
    return lines;
}

std::string refusal_of(const std::string& text, const ZoneFileLimits& limits = {}) {
    try {
        read_zone_text(soa_line + text, "file", Name("test"), {.limits = limits});
    } catch (const InputError& error) {
        return error.what();
    }
    return "no error";
}

TEST_CASE("zone file: the ways of writing one record") {
    for (const std::string text : {
             "www 3600 IN MX 10 mail\n",
             "WWW.Test. in 1h mx 10 MAIL.test.",
             "$ttl 30m1800\nwww MX 10 mail ; comment (\n",
             "$ORIGIN www\n@ 3600 MX ( 10 ; preference\n\n mail.test. )\n",
             "$ORIGIN .\nwww.test 3600 MX 10 mail.test\r\n\x1A",
             "\uFEFFwww\u00A03600\tMX 10 mail\r\r\n",
             "; only CR\rwww 3600 MX 10 mail\r",
             "\\119w\\w 3600 CLASS1 TYPE15 \\# 13 000a 044D41494c 0474657374 00\n",
             "www 3600 MX 10 mail\n 3600 MX 10 MAIL\nkey. 0 ANY TSIG hmac-sha256. 1 300 0 1 NOERROR 0\n",
         }) {
        CAPTURE(text);
        CHECK(records_read(text) == "www.test. 3600 IN MX 10 mail.test.\n");
    }
}

TEST_CASE("zone file: a record without a TTL takes $TTL, or else the last one given") {
    CHECK(records_read("a 7 A 192.0.2.1\nb A 192.0.2.1\n$TTL 1w\nc 9 A 192.0.2.1\nd A 192.0.2.1\n") ==
          "a.test. 7 IN A 192.0.2.1\nb.test. 7 IN A 192.0.2.1\nc.test. 9 IN A 192.0.2.1\n"
          "d.test. 604800 IN A 192.0.2.1\n");
}

TEST_CASE("zone file: strings") {
    const std::string read = records_read(R"(@ TXT "a;(b) c" "" "\"\065" bare)");
    CHECK(read == "test. 60 IN TXT \"a;(b) c\" \"\" \"\\\"A\" \"bare\"\n");
}

TEST_CASE("zone file: $GENERATE") {
    CHECK(records_read("$GENERATE 1-4/2 h${9,3,x} A 192.0.2.$\n") ==
          "h00a.test. 60 IN A 192.0.2.1\nh00c.test. 60 IN A 192.0.2.3\n");
    CHECK(records_read("$GENERATE 26-26 ${0,5,n} 5 IN MX \"$ m${-20}\\$\"\n") == "a.1.0.test. 5 IN MX 26 m6$.test.\n");
}

TEST_CASE("zone file: names sort in canonical order") {
    // RFC 4034, section 6.1, and the two octets that a key escapes.
    const std::vector<std::string> names{"a",       "yljkjljk.a", "z.a", "zabc.a",  "z",     "\\000.z",
                                         "\\001.z", "\\002.z",    "*.z", "\\200.z", "z\\000"};
    std::string text;
    for (const std::string& name : names) text.insert(0, name + " A 192.0.2.1\n");
    const CompactZone zone = read_zone_text(soa_line + text, "file", Name("test"));
    REQUIRE(zone.nodes().size() == names.size() + 1);
    for (std::size_t index = 0; index < names.size(); ++index) {
        CHECK(zone.name_of(zone.nodes()[index + 1].key()).text() == names[index] + ".test");
    }
}

TEST_CASE("zone file: an error has the file, the line and the cause") {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"\n\nwww A 192.0.2.256", R"(file:4: "192.0.2.256" is not an IPv4 address)"},
        {"www MX 70000 mail", R"(file:2: "70000" is not a number from 0 to 65535)"},
        {"www MX mail", R"(file:2: "mail" is not a number)"},
        {"www MX 10", "file:2: the MX record has too few fields"},
        {"www A 192.0.2.1 more", R"(file:2: "more" follows the last field of the A record)"},
        {"www 1x A 192.0.2.1", R"(file:2: "1x" is not a time)"},
        {"www CH TXT a", R"(file:2: "CH" is not the class IN)"},
        {"www CNMAE a", R"(file:2: "CNMAE" is not a record type)"},
        {"www AXFR \\# 0", R"(file:2: "AXFR" is not a type that a zone can hold)"},
        {"www 60 IN", "file:2: the record has no type"},
        {"a..b A 192.0.2.1", R"(file:2: "a..b" has an empty label)"},
        {std::string(64, 'a') + " A 192.0.2.1", "has a label of more than 63 octets"},
        {"www TXT " + std::string(256, 'a'), "has more than 255 octets"},
        {"www TXT \\256", "has an escape that is not"},
        {"www TXT \"open\nb TXT \"", "file:2: a quote is not closed"},
        {"www TXT ( a\nb\n", "file:2: a parenthesis is never closed"},
        {"www TXT a )", "closes no parenthesis"},
        {"www DS 1 13 2 abc", "is not an even number of hexadecimal digits"},
        {"www DNSKEY 256 3 13 abc", "is not valid base64"},
        {"www RRSIG A 13 2 60 20270230000000 1 1 @ AAAA", "is not a time in the form"},
        {"www TYPE999 abc", "needs its data in the form"},
        {"www TYPE999 \\# 2 00", "the data has 1 octets, not 2"},
        {"www A \\# 1 00", "is not that of a valid A record"},
        {"www LOC north", "file:2: the LOC record is not valid"},
        {"$DATE 1", R"(file:2: "$DATE" is not one of)"},
        {"$GENERATE 5-1 h$ A 192.0.2.1", "is not a range"},
        {"$GENERATE 0-2000000 h$ A 192.0.2.1", "is over the limit of 1048576 records"},
        {"$GENERATE 255-256 h$ A 192.0.2.$", R"(file:2: "192.0.2.256" is not an IPv4 address)"},
        {"$INCLUDE /no/such/file", "file:2: cannot read /no/such/file"},
    };
    for (const auto& each : cases) {
        const std::string refusal = refusal_of(each.first);
        CHECK_MESSAGE(refusal.find(each.second) != std::string::npos, refusal);
    }
}

TEST_CASE("zone file: limits") {
    const std::string many = "$GENERATE 1-100 h$ A 192.0.2.1\n";
    CHECK(refusal_of(many, {.zone = {.records = 100}}) == "file:2: the zone is over the limit of 100 records");
    CHECK(refusal_of(many, {.zone = {.records = 101}}) == "no error");
    CHECK(refusal_of(many, {.zone = {.data_size = 100}}).starts_with("file:2: the zone is over the limit of"));
    CHECK(refusal_of(many, {.text_size = 200}).starts_with("file:2: the text is over the limit of"));
}

}  // namespace
}  // namespace zonewarden::testing
