// DNSSEC04, DNSSEC08, DNSSEC09 and DNSSEC13: the signatures at the apex.
#include "tests/testcases/dnssec/styles.hpp"

namespace zonewarden::testing {

using namespace styles;

TEST_CASE("DNSSEC04") {
    const std::initializer_list<Scenario> scenarios{
        {"a month", "", [](World&, Zone& zone) { zone.sign(); }},
        {"thirteen hours left", "",
         [](World&, Zone& zone) {
             sign_with(zone, RrType::soa, {.inception = -std::chrono::days(20), .expiration = std::chrono::hours(13)});
         }},
        {"eleven hours left", "REMAINING_SHORT",
         [](World&, Zone& zone) {
             sign_with(zone, RrType::soa, {.inception = -std::chrono::days(20), .expiration = std::chrono::hours(11)});
         }},
        {"expired", "RRSIG_EXPIRED", [](World&, Zone& zone) { sign_with(zone, RrType::dnskey, expired()); }},
        {"made long ago", "DURATION_LONG",
         [](World&, Zone& zone) { sign_with(zone, RrType::soa, {.inception = -std::chrono::days(151)}); }},
        {"a year left", "DURATION_LONG REMAINING_LONG",
         [](World&, Zone& zone) { sign_with(zone, RrType::soa, {.expiration = std::chrono::days(365)}); }},
        {"the profile's threshold", "REMAINING_SHORT",
         [](World& world, Zone& zone) {
             zone.sign();
             world.settings.profile.thresholds[{"DNSSEC04", "REMAINING_SHORT"}] = 31L * 86400;
         }},
    };
    play("dnssec04", scenarios);
}

TEST_CASE_FIXTURE(Example, "DNSSEC04 names a stale secondary, in a finding that time does not change") {
    zone.sign();
    zone.on(2).set_signatures(RrType::soa, {.expiration = std::chrono::hours(11)});
    const Outcome first = check("dnssec04");
    CHECK(first.addresses("REMAINING_SHORT") == addresses_of(zone.ns(2).servers()));

    zone.on(2).set_signatures(RrType::soa, {.expiration = std::chrono::hours(5)});
    world.clock.run_for(std::chrono::hours(1));
    const Outcome second = check("dnssec04");
    CHECK(second.finding("REMAINING_SHORT").identity() == first.finding("REMAINING_SHORT").identity());
    CHECK(second.arg("REMAINING_SHORT", "expiration") != first.arg("REMAINING_SHORT", "expiration"));
}

TEST_CASE("DNSSEC08") {
    const std::initializer_list<Scenario> scenarios{
        {"unsigned", "DS08_MISSING_RRSIG_IN_RESPONSE",
         [](World&, Zone& zone) { sign_with(zone, RrType::dnskey, absent()); }},
        {"expired", "DS08_DNSKEY_RRSIG_EXPIRED",
         [](World&, Zone& zone) { sign_with(zone, RrType::dnskey, expired()); }},
        {"future", "DS08_DNSKEY_RRSIG_NOT_YET_VALID",
         [](World&, Zone& zone) { sign_with(zone, RrType::dnskey, future()); }},
        {"unknown key", "DS08_NO_MATCHING_DNSKEY",
         [](World&, Zone& zone) { sign_with(zone, RrType::dnskey, by_stranger()); }},
        {"corrupt", "DS08_RRSIG_NOT_VALID_BY_DNSKEY",
         [](World&, Zone& zone) { sign_with(zone, RrType::dnskey, corrupt()); }},
    };
    play("dnssec08", scenarios);
}

TEST_CASE("DNSSEC09") {
    const std::initializer_list<Scenario> scenarios{
        {"unsigned", "DS09_MISSING_RRSIG_IN_RESPONSE",
         [](World&, Zone& zone) { sign_with(zone, RrType::soa, absent()); }},
        {"expired", "DS09_SOA_RRSIG_EXPIRED", [](World&, Zone& zone) { sign_with(zone, RrType::soa, expired()); }},
        {"future", "DS09_SOA_RRSIG_NOT_YET_VALID", [](World&, Zone& zone) { sign_with(zone, RrType::soa, future()); }},
        {"unknown key", "DS09_NO_MATCHING_DNSKEY",
         [](World&, Zone& zone) { sign_with(zone, RrType::soa, by_stranger()); }},
        {"another signer", "DS09_RRSIG_NOT_VALID_BY_DNSKEY",
         [](World&, Zone& zone) {
             sign_with(zone, RrType::soa, {.edit = [](Rrsig& rrsig) { rrsig.signer = Name("test"); }});
         }},
        {"corrupt", "DS09_RRSIG_NOT_VALID_BY_DNSKEY",
         [](World&, Zone& zone) { sign_with(zone, RrType::soa, corrupt()); }},
        {"each server has keys of its own", "",
         [](World&, Zone& zone) {
             zone.sign();
             zone.on(2).resign({.keys = {ksk(), zsk(13, 1)}});
         }},
    };
    play("dnssec09", scenarios);
}

TEST_CASE("DNSSEC13") {
    const std::initializer_list<Scenario> scenarios{
        {"two algorithms", "", [](World&, Zone& zone) { zone.sign({.keys = {ksk(13), zsk(13), ksk(15), zsk(15)}}); }},
        {"a standby key", "", [](World&, Zone& zone) { zone.sign({.standby = {zsk(13, 1)}}); }},
        {"an idle algorithm", "DS13_ALGO_NOT_SIGNED_DNSKEY DS13_ALGO_NOT_SIGNED_SOA DS13_ALGO_NOT_SIGNED_NS",
         [](World&, Zone& zone) { zone.sign({.standby = {zsk(15)}}); }},
        {"an algorithm that signs only keys", "DS13_ALGO_NOT_SIGNED_SOA DS13_ALGO_NOT_SIGNED_NS",
         [](World&, Zone& zone) { zone.sign({.keys = {ksk(13), zsk(13), ksk(15)}}); }},
    };
    play("dnssec13", scenarios);
}

TEST_CASE("Every supported algorithm tells a good signature from a bad one") {
    for (const std::uint8_t algorithm : std::initializer_list<std::uint8_t>{5, 7, 8, 10, 13, 14, 15, 16}) {
        CAPTURE(algorithm);
        Example example;
        example.zone.sign({.keys = {ksk(algorithm)}});
        CHECK(example.check("dnssec02 dnssec08 dnssec09 dnssec10 dnssec13 dnssec14").tags() == "");
        example.zone.set_signatures(RrType::soa, corrupt());
        CHECK(example.check("dnssec09").tags() == "DS09_RRSIG_NOT_VALID_BY_DNSKEY");
    }
}

TEST_CASE_FIXTURE(Example, "An unknown algorithm is a notice, not a bad signature") {
    zone.sign(unsupported());
    const Outcome outcome = check("dnssec02 dnssec08 dnssec09 dnssec10 chain01");
    CHECK(outcome.tags() ==
          "DS02_ALGO_NOT_SUPPORTED_BY_ZM DS08_ALGO_NOT_SUPPORTED_BY_ZM DS09_ALGO_NOT_SUPPORTED_BY_ZM "
          "DS10_ALGO_NOT_SUPPORTED_BY_ZM");
    CHECK(outcome.problems() == "");
}

namespace {

void send_records_twice(Exchange& exchange) {
    for (Records* section : {&exchange.reply.answer, &exchange.reply.authority}) {
        const Records copy = *section;
        section->insert(section->end(), copy.begin(), copy.end());
    }
}

}  // namespace

TEST_CASE("Unusual but valid signing gives no DNSSEC warning") {
    const std::initializer_list<Scenario> scenarios{
        {"NSEC", "", [](World&, Zone& zone) { zone.sign(); }},
        {"NSEC3", "", [](World&, Zone& zone) { zone.sign({.nsec3 = plain_nsec3}); }},
        {"one key for everything", "", [](World&, Zone& zone) { zone.sign({.keys = {ksk()}}); }},
        {"key tag 0", "", [](World&, Zone& zone) { zone.sign({.keys = {key_with_tag(0, true), zsk()}}); }},
        {"key tag 0 for the zone-signing key", "",
         [](World&, Zone& zone) { zone.sign({.keys = {ksk(), key_with_tag(0, false)}}); }},
        {"both keys have one tag", "",
         [](World&, Zone& zone) { zone.sign({.keys = {ksk(), key_with_tag(ksk().keytag(), false)}}); }},
        {"idle keys have the tags of the signing ones", "",
         [](World&, Zone& zone) {
             zone.sign({.standby = {key_with_tag(ksk().keytag(), true), key_with_tag(zsk().keytag(), false)}});
         }},
        {"upper case", "",
         [](World&, Zone& zone) {
             zone.sign();
             zone.quirk(quirks::upper_case);
             zone.parent().quirk(quirks::upper_case);
         }},
        {"upper case with NSEC3", "",
         [](World&, Zone& zone) {
             zone.sign({.nsec3 = plain_nsec3});
             zone.quirk(quirks::upper_case);
         }},
        {"another order", "",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(2).quirk(quirks::reversed);
         }},
        {"duplicates", "",
         [](World&, Zone& zone) {
             zone.sign();
             zone.quirk(send_records_twice);
             zone.parent().quirk(quirks::on(RrType::ds, send_records_twice));
         }},
        {"duplicates with NSEC3", "",
         [](World&, Zone& zone) {
             zone.sign({.nsec3 = plain_nsec3});
             zone.quirk(send_records_twice);
         }},
    };
    play("dnssec chain", scenarios, Level::warning);
}

TEST_CASE("DNSSEC04 looks beyond the lifetimes of the DNSKEY and SOA signatures") {
    play("dnssec04", {
                         {"an expired MX signature", "RRSIG_EXPIRED",
                          [](World&, Zone& zone) { styles::sign_with(zone, RrType::mx, styles::expired()); }},
                         {"a TTL that was raised after signing", "RRSIG_TTL_ABOVE_ORIGINAL",
                          [](World&, Zone& zone) {
                              zone.sign();
                              zone.quirk([](Exchange& exchange) {
                                  for (Record& record : exchange.reply.answer)
                                      record.ttl += record.type == RrType::rrsig ? 1 : 0;
                              });
                          }},
                         {"signatures that last less than SOA expire", "RRSIG_SHORTER_THAN_SOA_EXPIRE",
                          [](World&, Zone& zone) { zone.sign({.signatures = {.expiration = std::chrono::days(10)}}); }},
                     });
}

}  // namespace zonewarden::testing
