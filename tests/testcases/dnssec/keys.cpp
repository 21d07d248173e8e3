// DNSSEC05 and DNSSEC14: the algorithms and sizes of keys.
#include "tests/testcases/dnssec/styles.hpp"

namespace zonewarden::testing {

using namespace styles;

TEST_CASE("DNSSEC05") {
    const std::initializer_list<Scenario> scenarios{
        {"unsigned", "DS05_ZONE_NO_DNSSEC", [](World&, Zone& zone) { zone.unsign(); }},
        {"one server unsigned", "DS05_SERVER_NO_DNSSEC",
         [](World&, Zone& zone) {
             zone.sign();
             zone.on(2).unsign();
         }},
        {"no reply", "DS05_NO_RESPONSE",
         [](World&, Zone& zone) { zone.quirk(quirks::on(RrType::dnskey, quirks::silent)); }},
    };
    play("dnssec05", scenarios);
}

TEST_CASE("DNSSEC05 classifies algorithms") {
    const std::map<std::string_view, std::vector<std::uint8_t>> algorithms{
        {"DS05_ALGO_OK", {8, 13, 14, 15, 16, 17, 18, 23}},
        {"DS05_ALGO_NOT_RECOMMENDED", {10}},
        {"DS05_ALGO_DEPRECATED", {1, 3, 5, 6, 7, 12}},
        {"DS05_ALGO_NOT_ZONE_SIGN", {0, 2, 252}},
        {"DS05_ALGO_PRIVATE", {253, 254}},
        {"DS05_ALGO_RESERVED", {4, 9, 11, 123, 251, 255}},
        {"DS05_ALGO_UNASSIGNED", {19, 22, 24, 122}},
    };
    Example example;
    for (const auto& [tag, numbers] : algorithms) {
        Keys keys;
        for (const std::uint8_t number : numbers) keys.push_back(claiming(number, ksk()));
        example.zone.resign({.keys = keys});
        const Outcome outcome = example.check("dnssec05");
        CHECK(outcome.tags(Level::info) == tag);
        CHECK(outcome.count(tag) == numbers.size());
    }
}

TEST_CASE("DNSSEC14") {
    const std::initializer_list<Scenario> scenarios{
        {"the usual sizes", "", [](World&, Zone& zone) { zone.sign({.standby = {rsa_of(2048), rsa_of(4096)}}); }},
        {"weak", "DNSKEY_SMALLER_THAN_REC",
         [](World&, Zone& zone) { zone.sign({.standby = {rsa_of(512), rsa_of(2040)}}); }},
        {"too small", "DNSKEY_TOO_SMALL_FOR_ALGO", [](World&, Zone& zone) { zone.sign({.standby = {rsa_of(504)}}); }},
        {"too small for SHA-512", "DNSKEY_TOO_SMALL_FOR_ALGO",
         [](World&, Zone& zone) { zone.sign({.standby = {rsa_of(1016, 10)}}); }},
        {"too large", "DNSKEY_TOO_LARGE_FOR_ALGO", [](World&, Zone& zone) { zone.sign({.standby = {rsa_of(4104)}}); }},
        {"RSA/MD5 is not measured", "", [](World&, Zone& zone) { zone.sign({.standby = {rsa_of(256, 1)}}); }},
        {"one server unsigned", "NO_RESPONSE_DNSKEY",
         [](World&, Zone& zone) {
             zone.sign();
             zone.on(2).unsign();
         }},
        {"one server silent", "",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(2).quirk(quirks::silent);
         }},
    };
    play("dnssec14", scenarios);
}

TEST_CASE("An empty or malformed key is reported, and does not spoil the others") {
    for (const Bytes& material : {Bytes(), Bytes(1, '\0'), Bytes("\xFF\1\2"), Bytes("\1\3")}) {
        CAPTURE(to_hex(material));
        Key broken = rsa_of(0);
        broken.dnskey.key = material;
        Example example;
        example.zone.sign({.standby = {broken}});
        const Outcome outcome = example.check("dnssec02 dnssec05 dnssec08 dnssec09 dnssec10 dnssec14 chain01");
        CHECK(outcome.tags() == "DNSKEY_TOO_SMALL_FOR_ALGO");
        CHECK(outcome.arg("DNSKEY_TOO_SMALL_FOR_ALGO", "keysize") == "0");
        CHECK(outcome.has("CHAIN_SECURE"));
    }
}

TEST_CASE("A malformed key verifies nothing") {
    for (const std::uint8_t algorithm : std::initializer_list<std::uint8_t>{8, 13, 14, 15, 16}) {
        for (const std::size_t size : {0U, 1U, 31U}) {
            Key broken = ksk(algorithm);
            broken.dnskey.key.resize(size);
            Example example;
            example.zone.sign({.keys = {broken}});
            CHECK(example.check("dnssec08 chain01").tags() == "CHAIN_BOGUS DS08_RRSIG_NOT_VALID_BY_DNSKEY");
        }
    }
}

TEST_CASE_FIXTURE(Example, "A DNSKEY record that ends before its algorithm is no key") {
    zone.add({.owner = zone.name(), .type = RrType::dnskey, .ttl = 3600, .data = "\1"});
    CHECK(check("dnssec05 dnssec08 dnssec09 dnssec10 dnssec14").tags() == "DS05_ZONE_NO_DNSSEC DS10_ZONE_NO_DNSSEC");
}

TEST_CASE_FIXTURE(Example, "DNSSEC14 reports good key sizes at INFO") {
    zone.sign();
    CHECK(check("dnssec14").tags(Level::info) == "KEY_SIZE_OK");
}

}  // namespace zonewarden::testing
