// Secondaries that are behind their primary.
#include "tests/monitor/rig.hpp"

namespace zonewarden::testing {

TEST_CASE_FIXTURE(Rig, "a secondary's finding is not cleared when its copy expires") {
    enable_only("basic watch04");
    zone.set("@ SOA ns1 hostmaster 1 600 600 14400 300");
    start();
    pass(1min);
    zone.on(1).set_serial(2);
    REQUIRE(mentions(pass(4h), "raised W04_SECONDARY_NEAR_EXPIRY"));

    zone.ns(2).quirk(quirks::rcode(Rcode::servfail));
    SUBCASE("alone") {}
    SUBCASE("and the primary is gone") { zone.ns(1).quirk(quirks::silent); }
    CHECK_FALSE(mentions(pass(2h), "W04"));

    for (NameServer* server : zone.servers()) server->clear_quirks();
    zone.set_serial(2);
    CHECK(mentions(pass(one_round), "cleared W04_SECONDARY_NEAR_EXPIRY"));
}

TEST_CASE_FIXTURE(Rig, "new CDS records have time to reach a secondary") {
    enable_only("basic dnssec15");
    zone.on(1).add_all({"@ CDS 0 0 0 00", "@ CDNSKEY 0 3 0 AA=="});
    zone.on(1).set_serial(2);
    start();
    CHECK(pass(4min) == "");
    CHECK(mentions(pass(2min), "raised DS15_INCONSISTENT_CDS"));
}

}  // namespace zonewarden::testing
