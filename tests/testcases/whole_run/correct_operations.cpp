// Set-ups that are unusual but correct, and so must get no ERROR from any test case.
#include "tests/testcases/dnssec/styles.hpp"

namespace zonewarden::testing {
namespace {

void check_no_error(const Outcome& outcome) {
    INFO(outcome.text(Level::warning));
    CHECK(outcome.tags(Level::error) == "");
    CHECK(outcome.has("B02_AUTH_RESPONSE_SOA"));
}

// Adds a copy of each signature that expired long ago.
void add_expired_signatures(Exchange& exchange) {
    constexpr std::uint32_t year = 365 * 86400;
    for (Records* section : {&exchange.reply.answer, &exchange.reply.authority}) {
        for (Record record : section->of(RrType::rrsig)) {
            Rrsig signature = record.as<Rrsig>().value();
            signature.inception -= year;
            signature.expiration -= year;
            record.data = signature.encode();
            section->push_back(std::move(record));
        }
    }
}

void publish_cds(Zone& zone) {
    zone.add(Record{zone.name(), RrType::cds, RrClass::in, 3600, ksk().ds(zone.name()).encode()});
}

}  // namespace

TEST_CASE_FIXTURE(Example, "No stage of an algorithm rollover is a problem") {
    const Keys old_keys{ksk(13), zsk(13)};
    const Keys new_keys{ksk(15), zsk(15)};
    const Keys all_keys{ksk(13), zsk(13), ksk(15), zsk(15)};
    const std::initializer_list<std::pair<Keys, Key>> stages{
        {old_keys, ksk(13)}, {all_keys, ksk(13)}, {all_keys, ksk(15)}, {new_keys, ksk(15)}};
    for (const auto& [published, delegated] : stages) {
        zone.resign(
            {.keys = published, .signatures = {.keys = Keys{zsk(13), zsk(15)}}, .by_type = {{RrType::dnskey, {}}}});
        zone.set_ds({delegated.ds(zone.name())});
        CHECK(check().problems() == "");
    }
}

TEST_CASE_FIXTURE(Example, "A further signature beside a valid one is only a notice") {
    zone.sign();
    publish_cds(zone);
    SUBCASE("expired") {
        zone.quirk(add_expired_signatures);
        const Outcome outcome = check();
        CHECK(outcome.problems() == "");
        CHECK(outcome.finding("DS09_SOA_RRSIG_EXPIRED").level == Level::notice);
    }
    SUBCASE("by an unknown key") {
        zone.sign({.signatures = {.keys = Keys{ksk(), zsk(), zsk(default_algorithm, 7)}}});
        const Outcome outcome = check();
        CHECK(outcome.problems() == "");
        CHECK(outcome.finding("DS16_CDS_SIGNED_BY_UNKNOWN_DNSKEY").level == Level::notice);
    }
    SUBCASE("but not on a server that has no valid one") {
        zone.on(1).set_signatures(RrType::soa, styles::expired());
        zone.ns(2).quirk(add_expired_signatures);
        CHECK(check("dnssec04 dnssec09").tags(Level::error) == "DS09_SOA_RRSIG_EXPIRED RRSIG_EXPIRED");
    }
}

TEST_CASE_FIXTURE(Example, "Unusual denials of existence get no ERROR") {
    zone.sign({.nsec3 = plain_nsec3});
    SUBCASE("two NSEC3PARAM records") { zone.add("@ NSEC3PARAM 1 0 0 ab12"); }
    SUBCASE("NSEC on one server") { zone.on(2).resign(); }
    SUBCASE("other NSEC3 parameters on one server") {
        zone.on(2).resign({.nsec3 = Nsec3Param{.hash_algorithm = 1, .iterations = 1, .salt = "ab"}});
    }
    check_no_error(check());
}

TEST_CASE_FIXTURE(Example, "A SHA-1 DS record beside a SHA-256 one gets no ERROR") {
    zone.sign();
    zone.set_ds({ksk().ds(zone.name(), 1), ksk().ds(zone.name(), 2)});
    check_no_error(check());
}

TEST_CASE_FIXTURE(Example, "A DNAME at the apex gets no ERROR") {
    Zone& redirected = world.add_zone("old.test", zone.servers());
    for (const char* name : {"www", "mail"}) redirected.remove(name);
    redirected.set_all({"@ DNAME example.test.", "@ MX 0 ."});
    redirected.sign();
    check_no_error(world.check(redirected));
}

TEST_CASE_FIXTURE(Example, "A zone that is named with an underscore gets no ERROR") {
    const Outcome hosted = world.check(world.add_zone("_tcp.example.test", zone.servers()));
    check_no_error(hosted);
    CHECK(hosted.has("ONLY_ALLOWED_CHARS"));
    check_no_error(world.check(world.add_zone("_acme-challenge.example.test")));
    check_no_error(world.check(world.add_zone("my_shop.test")));
}

}  // namespace zonewarden::testing
