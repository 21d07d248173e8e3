// DNSSEC19.
#include "engine/dns/dnssec.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing::weak_keys {
namespace {

// Moduli made for this test, each flawed one beside a near miss. The last two are exponents for `strong_modulus`.
constexpr std::string_view strong_modulus =
    "bbcc4b254a6ab6e56c3558c97575d0a9f47656079abed9b1ffad981323e5d47a64ad5f12c7d31be4e17828b1ecea9fe5";
constexpr std::string_view close_primes =
    "e26aad72cf980bb3be44dd69e69e4a73a4c13409dae49275ad686af909774b7b549f42378847c33e63544dfeff2e6625";
constexpr std::string_view distant_primes =
    "e26aad72cf980bb3be44de5321b52a48da00f9aac598720f5f62a4b8327cb3d9ab2386205728be91027a4c5d50877c17";
constexpr std::string_view roca =
    "0dacd878ba8a13653884119b4ed8e1fa4d624a3eba22493f7ab5ca5870efcc88944bd52f8c80639d6c7667da74221d4d5c08d524b414940a39"
    "8b";
constexpr std::string_view factor_65537 =
    "e9fe8062f58910f4c98872c66ebfda107f028431dcc6da708fc5d6b4f5fb42533cd861119be7f93bedd29c15dd5f510f";
constexpr std::string_view factor_65539 =
    "c51092f88ebfc65952e36f774d45ab56c33f6dbf3549506c3b3fe9d5e6d708e5f446e5be3659a52ff699165f36865481";
constexpr std::string_view run_of_16 =
    "c15a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5aa65239570f0cbef20f678df4f6717c4b39e336b74acffbb0ddb48bfb1ffb3b";
constexpr std::string_view run_of_15 =
    "c15a5a5a5a5a5a5a5a5a5a5a5a5a5a5ac02d5ebbc61251908c07985b796bfa0002f6f33dda1101aa94a6300c2dbbf7d9";
constexpr std::string_view small_d =
    "7eab31a8b3044b608b5b29b9f40d133eac117105bca8c3650e0b14890ad61782622c5d6390b8f42cfc06984529177787";
constexpr std::string_view large_d =
    "48a0a3b5e40d8c0ca1ec4e66bee932036c820f78a6d11c6dfb88cdc54c31ece870d2725309e7fcb82d153d4270231fc3";

Bytes octets(std::string_view hex) { return from_hex(hex).value(); }

Key rsa_key(std::string_view modulus, std::string_view exponent = "010001") {
    Bytes data;
    put_u8(data, exponent.size() / 2);
    return {.dnskey = {.flags = 256, .algorithm = 8, .key = data + octets(exponent) + octets(modulus)}};
}

std::string problems_of(const Key& key) {
    Example example;
    example.zone.sign({.standby = {key}});
    return example.check("dnssec19").problems();
}

// Sorted, with other entries around those of the numbers.
std::shared_ptr<const Bytes> blocklist_of(std::vector<Bytes> numbers) {
    for (int filler = 0; filler < 50; ++filler) numbers.push_back(std::to_string(filler));
    for (Bytes& number : numbers) {
        number = sha256(number.substr(number.find_first_not_of('\0'))).substr(0, 15) + '\7';
    }
    sort_unique(numbers);
    auto list = std::make_shared<Bytes>();
    for (const Bytes& entry : numbers) list->append(entry);
    return list;
}

}  // namespace

TEST_CASE("DNSSEC19 finds flaws in RSA keys") {
    CHECK(problems_of(zsk(8)) == "");
    CHECK(problems_of(rsa_key(strong_modulus)) == "");
    CHECK(problems_of(rsa_key(close_primes)) == "DS19_BADKEY_FERMAT");
    CHECK(problems_of(rsa_key(distant_primes)) == "");
    CHECK(problems_of(rsa_key(roca)) == "DS19_BADKEY_ROCA");
    CHECK(problems_of(rsa_key(factor_65537)) == "DS19_BADKEY_SMALL_FACTORS");
    CHECK(problems_of(rsa_key(factor_65539)) == "");
    CHECK(problems_of(rsa_key(run_of_16)) == "DS19_BADKEY_PATTERN");
    CHECK(problems_of(rsa_key(run_of_15)) == "");
    CHECK(problems_of(rsa_key(strong_modulus, small_d)) == "DS19_BADKEY_SMALL_D");
    CHECK(problems_of(rsa_key(strong_modulus, large_d)) == "");
    CHECK(problems_of(rsa_key(strong_modulus, "0100000001")) == "");
    CHECK(problems_of(rsa_key(strong_modulus, "01")) == "DS19_BADKEY_RSA_INVALID");
    CHECK(problems_of(rsa_key(strong_modulus, "03")) == "");
    CHECK(problems_of(rsa_key(strong_modulus, strong_modulus)) == "DS19_BADKEY_RSA_INVALID");
}

TEST_CASE("DNSSEC19 copes with keys that are empty, tiny or oversized") {
    CHECK(problems_of(rsa_key("", "")) == "");
    CHECK(problems_of(rsa_key("")) == "");
    CHECK(problems_of(rsa_key("01", "02")) == "DS19_BADKEY_RSA_INVALID");
    CHECK(problems_of(rsa_key(std::string(2000, 'f'))) == "");
    CHECK(problems_of({.dnskey = {.flags = 256, .algorithm = 3, .key = "\x08"}}) == "");
}

TEST_CASE_FIXTURE(Example, "DNSSEC19 reads a blocklist only if there is one") {
    const Key rsa = rsa_key(strong_modulus);
    zone.sign({.standby = {rsa, zsk(15)}});
    CHECK(check("dnssec19").tags() == "");
    CHECK(check("dnssec19").has("DS19_BLOCKLIST_NOT_FOUND"));

    world.settings.key_blocklist = blocklist_of({octets(distant_primes)});
    CHECK(check("dnssec19").tags(Level::info) == "DS19_KEY_OK");

    world.settings.key_blocklist =
        blocklist_of({octets(strong_modulus), zsk().dnskey.key.substr(0, 32), zsk(15).dnskey.key});
    const auto outcome = check("dnssec19");
    CHECK(outcome.arg("DS19_BADKEY_BLOCKLIST", "blocklist_name") == "source 7 | source 7 | source 7");
    CHECK(outcome.arg("DS19_KEY_OK", "keytag") == std::to_string(ksk().keytag()));
}

TEST_CASE_FIXTURE(Example, "DNSSEC19 without keys") {
    CHECK(check("dnssec19").tags(Level::info) == "DS19_NO_DNSKEY");
    zone.ns(1).quirk(quirks::on(RrType::dnskey, quirks::silent));
    CHECK(check("dnssec19").problems() == "");
    zone.ns(2).quirk(quirks::on(RrType::dnskey, quirks::rcode(Rcode::servfail)));
    CHECK(check("dnssec19").problems() == "DS19_NO_RESPONSE");
}

}  // namespace zonewarden::testing::weak_keys
