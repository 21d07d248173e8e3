// DNSSEC21: the parent's signature over the DS set.
#include "engine/runner/engine.hpp"
#include "tests/testcases/dnssec/styles.hpp"

namespace zonewarden::testing {

using namespace styles;

TEST_CASE("DNSSEC21") {
    const std::initializer_list<Scenario> scenarios{
        {"healthy", "DS21_DS_RRSIG_VERIFIED", [](World&, Zone& zone) { zone.sign(); }},
        {"no DS", "", [](World&, Zone& zone) { zone.parent().set_signatures(RrType::ds, corrupt()); }},
        {"unsigned", "DS21_NO_DS_RRSIG",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().set_signatures(RrType::ds, absent());
         }},
        {"expired", "DS21_DS_RRSIG_EXPIRED DS21_DS_RRSIG_NOT_VERIFIABLE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().set_signatures(RrType::ds, expired());
         }},
        {"future", "DS21_DS_RRSIG_NOT_YET_VALID DS21_DS_RRSIG_NOT_VERIFIABLE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().set_signatures(RrType::ds, future());
         }},
        {"unknown key", "DS21_NO_DNSKEY_FOR_DS_RRSIG DS21_DS_RRSIG_NOT_VERIFIABLE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().set_signatures(RrType::ds, by_stranger());
         }},
        {"bad on one server", "DS21_DS_RRSIG_NOT_VALID_BY_DNSKEY DS21_DS_RRSIG_VERIFIED",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().on(2).set_signatures(RrType::ds, corrupt());
         }},
        {"another signer", "DS21_DS_RRSIG_NOT_VERIFIABLE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().set_signatures(RrType::ds, {.edit = [](Rrsig& rrsig) { rrsig.signer = Name(); }});
         }},
        {"unknown algorithm", "DS21_ALGO_NOT_SUPPORTED",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().sign(unsupported());
         }},
        {"a time-out proves no bad signature", "DS21_PARENT_DNSKEY_MISSING",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().quirk(quirks::on(RrType::dnskey, quirks::silent));
         }},
    };
    play("dnssec21", scenarios, Level::info);
}

TEST_CASE_FIXTURE(Example, "DNSSEC21 and Chain01 ask for the keys above a zone once for all zones") {
    zone.sign();
    world.add_zone("other.test").sign();
    int asked = 0;
    const Quirk count = quirks::on(RrType::dnskey, [&](Exchange&) { ++asked; });
    zone.parent().quirk(count);
    world.root().quirk(count);
    world.options.enabled = TestSet::named("dnssec21") | TestSet::named("chain01");

    Engine engine(world.clock, world.network, world.settings);
    CHECK(Outcome(world.clock.run(engine.check(zone.name(), world.options))).has("CHAIN_SECURE"));
    CHECK(std::exchange(asked, 0) > 0);
    const Outcome second(world.clock.run(engine.check(Name("other.test"), world.options)));
    CHECK(second.tags(Level::info) == "CHAIN_SECURE DS21_DS_RRSIG_VERIFIED");
    CHECK(asked == 0);
}

}  // namespace zonewarden::testing
