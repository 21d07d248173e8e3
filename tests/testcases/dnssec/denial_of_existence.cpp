// DNSSEC03 and DNSSEC10: NSEC and NSEC3.
#include "tests/testcases/dnssec/styles.hpp"

namespace zonewarden::testing {

using namespace styles;

namespace {

void sign_hashed(Zone& zone, const Signatures& style = {}) {
    zone.sign({.nsec3 = plain_nsec3, .by_type = {{RrType::nsec3, style}}});
}

// The rest damage the replies to one type of query.
void strip(Zone& zone, RrType asked, RrType type) {
    zone.quirk(quirks::on(asked, [type](Exchange& exchange) { exchange.strip(type); }));
}

// Moves the records of a type to another owner, or puts a copy there.
void misplace(Zone& zone, RrType asked, RrType type, bool keep = false) {
    zone.quirk(quirks::on(asked, [type, keep](Exchange& exchange) {
        Records& section = exchange.asks(type) ? exchange.reply.answer : exchange.reply.authority;
        Record moved = section.of(type).at(0);
        moved.owner = Name("other.example.test");
        if (!keep) exchange.strip(type);
        section.push_back(moved);
    }));
}

void answer_with_text(Exchange& exchange) { exchange.answer({"example.test. TXT other"}); }

// As an on-line signer does for the NSEC query.
void deny_with_the_answer(Exchange& exchange) {
    exchange.reply.authority = std::exchange(exchange.reply.answer, {});
    exchange.reply.authority.push_back(Record::parse("example.test. SOA ns1.example.test. a.example.test. 1 1 1 1 1"));
}

}  // namespace

TEST_CASE("DNSSEC03") {
    const std::initializer_list<Scenario> scenarios{
        {"unsigned", "DS03_NO_DNSSEC_SUPPORT", [](World&, Zone& zone) { zone.unsign(); }},
        {"one server unsigned", "DS03_SERVER_NO_DNSSEC_SUPPORT",
         [](World&, Zone& zone) {
             zone.sign();
             zone.on(2).unsign();
         }},
        {"one server with NSEC", "DS03_SERVER_NO_NSEC3",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             zone.on(2).resign();
         }},
        {"iterations", "DS03_ILLEGAL_ITERATION_VALUE",
         [](World&, Zone& zone) { zone.sign({.nsec3 = Nsec3Param{1, 0, 1}}); }},
        {"salt", "DS03_ILLEGAL_SALT_LENGTH",
         [](World&, Zone& zone) { zone.sign({.nsec3 = Nsec3Param{1, 0, 0, "salt"}}); }},
        {"opt-out", "DS03_NSEC3_OPT_OUT_ENABLED_NON_TLD",
         [](World&, Zone& zone) { zone.sign({.nsec3 = Nsec3Param{1, 1}}); }},
        {"one server with other parameters",
         "DS03_ILLEGAL_HASH_ALGO DS03_UNASSIGNED_FLAG_USED DS03_ILLEGAL_ITERATION_VALUE DS03_ILLEGAL_SALT_LENGTH "
         "DS03_INCONSISTENT_HASH_ALGO DS03_INCONSISTENT_NSEC3_FLAGS DS03_INCONSISTENT_ITERATION "
         "DS03_INCONSISTENT_SALT_LENGTH",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             zone.on(2).resign({.nsec3 = Nsec3Param{2, 2, 5, "salt"}});
         }},
        {"two records", "DS03_ERR_MULT_NSEC3",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             misplace(zone, RrType::nsec, RrType::nsec3, true);
         }},
        {"a time-out", "DS03_NO_RESPONSE_NSEC_QUERY",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             zone.ns(2).quirk(quirks::on(RrType::nsec, quirks::silent));
         }},
        {"SERVFAIL", "DS03_ERROR_RESPONSE_NSEC_QUERY",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             zone.ns(2).quirk(quirks::on(RrType::nsec, quirks::rcode(Rcode::servfail)));
         }},
    };
    play("dnssec03", scenarios);
}

TEST_CASE_FIXTURE(Example, "DNSSEC03 numbers flag bits from the left") {
    zone.sign({.nsec3 = Nsec3Param{1, 0x82}});
    CHECK(check("dnssec03").arg("DS03_UNASSIGNED_FLAG_USED", "bit") == "0 | 6");
}

TEST_CASE_FIXTURE(Example, "DNSSEC03 expects opt-out of top-level domains and public suffixes") {
    for (Zone* registry : {&zone.parent(), &world.add_zone("co.uk")}) {
        registry->sign({.nsec3 = Nsec3Param{1, 1}});
        CHECK(world.check(*registry, "dnssec03").has("DS03_NSEC3_OPT_OUT_ENABLED_TLD"));
    }
}

TEST_CASE("DNSSEC10 with NSEC") {
    const std::initializer_list<Scenario> scenarios{
        {"no signature", "DS10_NSEC_MISSING_SIGNATURE",
         [](World&, Zone& zone) { sign_with(zone, RrType::nsec, absent()); }},
        {"expired", "DS10_NSEC_RRSIG_EXPIRED DS10_NSEC_NO_VERIFIED_SIGNATURE",
         [](World&, Zone& zone) { sign_with(zone, RrType::nsec, expired()); }},
        {"future", "DS10_NSEC_RRSIG_NOT_YET_VALID DS10_NSEC_NO_VERIFIED_SIGNATURE",
         [](World&, Zone& zone) { sign_with(zone, RrType::nsec, future()); }},
        {"corrupt", "DS10_NSEC_RRSIG_VERIFY_ERROR DS10_NSEC_NO_VERIFIED_SIGNATURE",
         [](World&, Zone& zone) { sign_with(zone, RrType::nsec, corrupt()); }},
        {"an unknown key beside a good one", "DS10_NSEC_RRSIG_NO_DNSKEY",
         [](World&, Zone& zone) { sign_with(zone, RrType::nsec, {.keys = Keys{zsk(), zsk(13, 7)}}); }},
        {"NSEC3 in the type list", "DS10_NSEC_ERR_TYPE_LIST",
         [](World&, Zone& zone) {
             zone.sign();
             zone.add("@ NSEC3 1 0 0 - 00000000000000000000000000000000 A");
         }},
        {"no SOA", "DS10_NSEC_NODATA_MISSING_SOA",
         [](World&, Zone& zone) {
             zone.sign();
             strip(zone, RrType::nsec3param, RrType::soa);
         }},
        {"another SOA", "DS10_NSEC_NODATA_WRONG_SOA",
         [](World&, Zone& zone) {
             zone.sign();
             misplace(zone, RrType::nsec3param, RrType::soa);
         }},
        {"another name's record", "DS10_NSEC_MISMATCHES_APEX",
         [](World&, Zone& zone) {
             zone.sign();
             misplace(zone, RrType::nsec, RrType::nsec);
         }},
        {"two records", "DS10_ERR_MULT_NSEC",
         [](World&, Zone& zone) {
             zone.sign();
             misplace(zone, RrType::nsec3param, RrType::nsec, true);
         }},
        {"no proof", "DS10_INCONSISTENT_NSEC",
         [](World&, Zone& zone) {
             zone.sign();
             strip(zone, RrType::nsec3param, RrType::nsec);
         }},
        {"another type", "DS10_NSEC_GIVES_ERR_ANSWER DS10_INCONSISTENT_NSEC",
         [](World&, Zone& zone) {
             zone.sign();
             zone.quirk(quirks::on(RrType::nsec, answer_with_text));
         }},
        {"a time-out", "DS10_NSEC_QUERY_RESPONSE_ERR DS10_INCONSISTENT_NSEC",
         [](World&, Zone& zone) {
             zone.sign();
             zone.quirk(quirks::on(RrType::nsec, quirks::silent));
         }},
    };
    play("dnssec10", scenarios);
}

TEST_CASE("DNSSEC10 with NSEC3") {
    const std::initializer_list<Scenario> scenarios{
        {"no signature", "DS10_NSEC3_MISSING_SIGNATURE", [](World&, Zone& zone) { sign_hashed(zone, absent()); }},
        {"expired", "DS10_NSEC3_RRSIG_EXPIRED DS10_NSEC3_NO_VERIFIED_SIGNATURE",
         [](World&, Zone& zone) { sign_hashed(zone, expired()); }},
        {"future", "DS10_NSEC3_RRSIG_NOT_YET_VALID DS10_NSEC3_NO_VERIFIED_SIGNATURE",
         [](World&, Zone& zone) { sign_hashed(zone, future()); }},
        {"corrupt", "DS10_NSEC3_RRSIG_VERIFY_ERROR DS10_NSEC3_NO_VERIFIED_SIGNATURE",
         [](World&, Zone& zone) { sign_hashed(zone, corrupt()); }},
        {"unknown key", "DS10_NSEC3_RRSIG_NO_DNSKEY DS10_NSEC3_NO_VERIFIED_SIGNATURE",
         [](World&, Zone& zone) { sign_hashed(zone, by_stranger()); }},
        {"salt and iterations", "", [](World&, Zone& zone) { zone.sign({.nsec3 = Nsec3Param{1, 0, 10, "salt"}}); }},
        {"too many iterations to hash", "", [](World&, Zone& zone) { zone.sign({.nsec3 = Nsec3Param{1, 0, 65535}}); }},
        {"no NSEC3PARAM", "DS10_NSEC3_ERR_TYPE_LIST DS10_INCONSISTENT_NSEC3",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             zone.remove("@", RrType::nsec3param);
         }},
        {"no SOA", "DS10_NSEC3_NODATA_MISSING_SOA",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             strip(zone, RrType::nsec, RrType::soa);
         }},
        {"another SOA", "DS10_NSEC3_NODATA_WRONG_SOA",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             misplace(zone, RrType::nsec, RrType::soa);
         }},
        {"another name's record", "DS10_NSEC3_MISMATCHES_APEX DS10_NSEC3_MISSING_SIGNATURE",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             misplace(zone, RrType::nsec, RrType::nsec3);
         }},
        {"two records", "DS10_ERR_MULT_NSEC3",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             misplace(zone, RrType::nsec, RrType::nsec3, true);
         }},
        {"two NSEC3PARAM", "DS10_ERR_MULT_NSEC3PARAM",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             zone.add("@ NSEC3PARAM 1 0 1 -");
         }},
        {"another name's NSEC3PARAM", "DS10_NSEC3PARAM_MISMATCHES_APEX",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             misplace(zone, RrType::nsec3param, RrType::nsec3param);
         }},
        {"another type", "DS10_NSEC3PARAM_GIVES_ERR_ANSWER DS10_INCONSISTENT_NSEC3",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             zone.quirk(quirks::on(RrType::nsec3param, answer_with_text));
         }},
        {"REFUSED", "DS10_NSEC3PARAM_QUERY_RESPONSE_ERR DS10_INCONSISTENT_NSEC3",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             zone.quirk(quirks::on(RrType::nsec3param, quirks::rcode(Rcode::refused)));
         }},
    };
    play("dnssec10", scenarios);
}

TEST_CASE("DNSSEC10 compares servers") {
    const std::initializer_list<Scenario> scenarios{
        {"unsigned", "DS10_ZONE_NO_DNSSEC", [](World&, Zone& zone) { zone.unsign(); }},
        {"one server unsigned", "DS10_SERVER_NO_DNSSEC",
         [](World&, Zone& zone) {
             zone.sign();
             zone.on(2).unsign();
         }},
        {"one server with NSEC", "DS10_INCONSISTENT_NSEC_NSEC3",
         [](World&, Zone& zone) {
             sign_hashed(zone);
             zone.on(2).resign();
         }},
        {"both kinds", "DS10_MIXED_NSEC_NSEC3",
         [](World&, Zone& zone) {
             zone.sign();
             zone.add("@ NSEC3PARAM 1 0 0 -");
         }},
        {"neither kind", "DS10_EXPECTED_NSEC_NSEC3_MISSING",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(2).quirk([](Exchange& exchange) {
                 exchange.strip(RrType::nsec);
                 if (exchange.asks(RrType::nsec)) exchange.answer({});
             });
         }},
    };
    play("dnssec10", scenarios);
}

TEST_CASE_FIXTURE(Example, "An on-line signer gives no finding") {
    zone.sign();
    SUBCASE("with NSEC in the authority section") { zone.quirk(quirks::on(RrType::nsec, deny_with_the_answer)); }
    SUBCASE("with compact denial, which claims every type but the one asked for") {
        const Record claim = Record::parse("@ NSEC \\000 A NS SOA MX TXT AAAA SRV RRSIG NSEC DNSKEY CAA", zone.name());
        const Records signatures = Signer(zone.name(), {}, world.clock.wall_time()).signatures_of({claim});
        zone.quirk([claim, signatures](Exchange& exchange) {
            if (!exchange.asks(RrType::nsec) && !exchange.asks(RrType::nsec3param)) return;
            exchange.reply.answer = signatures;
            exchange.reply.answer.push_back(claim);
            deny_with_the_answer(exchange);
        });
    }
    CHECK(check("dnssec03 dnssec10").tags(Level::info) == "DS03_NO_NSEC3 DS10_HAS_NSEC");
}

}  // namespace zonewarden::testing
