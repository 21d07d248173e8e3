// DNSSEC01, DNSSEC02 and DNSSEC11: the parent's DS records.
#include "tests/testcases/dnssec/styles.hpp"

namespace zonewarden::testing {

using namespace styles;

TEST_CASE("DNSSEC01") {
    const std::initializer_list<Scenario> scenarios{
        {"SHA-256", "", [](World&, Zone& zone) { zone.sign(); }},
        {"SHA-384 alone", "DS01_DS_ALGO_2_MISSING",
         [](World&, Zone& zone) { zone.set_ds({ksk().ds(zone.name(), 4)}); }},
        {"SHA-1 beside SHA-256", "DS01_DS_ALGO_DEPRECATED",
         [](World&, Zone& zone) { zone.set_ds({ksk().ds(zone.name(), 1), ksk().ds(zone.name(), 2)}); }},
        {"no DS", "DS01_PARENT_ZONE_NO_DS", [](World&, Zone& zone) { zone.resign(); }},
        {"one parent server lags", "DS01_PARENT_SERVER_NO_DS",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().on(2).remove(zone.name(), RrType::ds);
         }},
        {"one parent server is silent", "",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().ns(1).quirk(quirks::on(RrType::ds, quirks::silent));
         }},
        {"the parent drops the DO flag", "DS01_NO_RESPONSE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().quirk(without_do_flag);
         }},
    };
    play("dnssec01", scenarios);
}

TEST_CASE("DNSSEC01 classifies digest types") {
    const std::map<std::uint8_t, std::string_view> tags{
        {0, "DS01_DS_ALGO_NOT_DS"},     {3, "DS01_DS_ALGO_DEPRECATED"},   {6, "DS01_DS_ALGO_OK"},
        {7, "DS01_DS_ALGO_UNASSIGNED"}, {127, "DS01_DS_ALGO_UNASSIGNED"}, {128, "DS01_DS_ALGO_RESERVED"},
        {252, "DS01_DS_ALGO_RESERVED"}, {253, "DS01_DS_ALGO_PRIVATE"},    {255, "DS01_DS_ALGO_UNASSIGNED"},
    };
    Example example;
    for (const auto& [type, tag] : tags) {
        example.zone.set_ds({ksk().ds(example.zone.name(), type)});
        CHECK(example.check("dnssec01").arg(tag, "ds_algo_num") == std::to_string(type));
    }
}

TEST_CASE_FIXTURE(Example, "An undelegated test goes by the given DS records alone") {
    zone.sign();
    world.options.given_servers = zone.ns(1).servers();
    CHECK(check("dnssec01").tags(Level::info) == "DS01_UNDEL_N_NO_UNDEL_DS");
    world.options.given_ds = {wrong_digest(ksk().ds(zone.name()))};
    CHECK(check("dnssec01 dnssec02 dnssec07 dnssec11 dnssec21").tags() == "DS02_NO_MATCH_DS_DNSKEY");
}

TEST_CASE_FIXTURE(Example, "The root zone needs no DS record") {
    const Outcome outcome = world.check(world.root(), "dnssec01 dnssec02 dnssec07 dnssec11 dnssec21");
    CHECK(outcome.has("DS01_ROOT_N_NO_UNDEL_DS"));
    CHECK(outcome.has("DS21_NO_PARENT_ZONE"));
    CHECK(outcome.tags() == "");
}

TEST_CASE("DNSSEC02") {
    const std::initializer_list<Scenario> scenarios{
        {"no DS", "", [](World&, Zone& zone) { zone.resign(); }},
        {"spare DS", "DS02_NO_DNSKEY_FOR_DS",
         [](World&, Zone& zone) {
             zone.resign();
             zone.set_ds({ksk().ds(zone.name()), ksk(13, 1).ds(zone.name())});
         }},
        {"DS of an old key", "DS02_NO_DNSKEY_FOR_DS DS02_NO_VALID_DNSKEY_FOR_ANY_DS",
         [](World&, Zone& zone) {
             zone.resign();
             zone.set_ds({ksk(13, 1).ds(zone.name())});
         }},
        {"wrong digest", "DS02_NO_MATCH_DS_DNSKEY",
         [](World&, Zone& zone) {
             zone.resign();
             zone.set_ds({wrong_digest(ksk().ds(zone.name()))});
         }},
        {"wrong algorithm", "DS02_NO_MATCH_DS_DNSKEY",
         [](World&, Zone& zone) {
             Ds ds = ksk().ds(zone.name());
             ds.algorithm = 8;
             zone.resign();
             zone.set_ds({ds});
         }},
        {"unknown digest type", "",
         [](World&, Zone& zone) {
             zone.resign();
             zone.set_ds({ksk().ds(zone.name(), 6)});
         }},
        {"DS of the zone-signing key",
         "DS02_DNSKEY_NOT_SEP DS02_NO_MATCHING_DNSKEY_RRSIG DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS",
         [](World&, Zone& zone) {
             zone.resign();
             zone.set_ds({zsk().ds(zone.name())});
         }},
        {"no Zone Key flag", "DS02_DNSKEY_NOT_FOR_ZONE_SIGNING DS02_NO_VALID_DNSKEY_FOR_ANY_DS",
         [](World&, Zone& zone) {
             Key key = ksk();
             key.dnskey.flags = 1;
             zone.sign({.keys = {key, zsk()}});
         }},
        {"bad signature", "DS02_RRSIG_NOT_VALID_BY_DNSKEY DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS",
         [](World&, Zone& zone) { sign_with(zone, RrType::dnskey, corrupt()); }},
        {"expired signature", "DS02_RRSIG_NOT_VALID_BY_DNSKEY DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS",
         [](World&, Zone& zone) { sign_with(zone, RrType::dnskey, expired()); }},
        {"unknown algorithm", "DS02_ALGO_NOT_SUPPORTED_BY_ZM", [](World&, Zone& zone) { zone.sign(unsupported()); }},
        {"only a namesake of the key signs", "DS02_RRSIG_NOT_VALID_BY_DNSKEY DS02_DNSKEY_NOT_SIGNED_BY_ANY_DS",
         [](World&, Zone& zone) {
             zone.resign({.keys = {key_with_tag(ksk().keytag(), true), zsk()}, .standby = {ksk()}});
             zone.set_ds({ksk().ds(zone.name())});
         }},
    };
    play("dnssec02", scenarios);
}

TEST_CASE("DNSSEC11") {
    const std::initializer_list<Scenario> scenarios{
        {"signed", "", [](World&, Zone& zone) { zone.sign(); }},
        {"unsigned", "", [](World&, Zone& zone) { zone.unsign(); }},
        {"DS left behind", "DS11_DS_BUT_UNSIGNED_ZONE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.unsign();
         }},
        {"one server unsigned", "DS11_INCONSISTENT_SIGNED_ZONE DS11_NS_WITH_SIGNED_ZONE DS11_NS_WITH_UNSIGNED_ZONE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.on(2).unsign();
         }},
        {"one server silent", "",
         [](World&, Zone& zone) {
             zone.sign();
             zone.ns(1).quirk(quirks::on(RrType::dnskey, quirks::silent));
         }},
        {"all servers fail", "DS11_UNDETERMINED_SIGNED_ZONE",
         [](World&, Zone& zone) {
             zone.sign();
             zone.quirk(quirks::on(RrType::dnskey, quirks::rcode(Rcode::servfail)));
         }},
        {"one parent server lags", "DS11_INCONSISTENT_DS DS11_PARENT_WITH_DS DS11_PARENT_WITHOUT_DS",
         [](World&, Zone& zone) {
             zone.sign();
             zone.parent().on(2).remove(zone.name(), RrType::ds);
         }},
        {"the parent fails", "DS11_UNDETERMINED_DS",
         [](World&, Zone& zone) { zone.parent().quirk(quirks::on(RrType::ds, quirks::rcode(Rcode::servfail))); }},
    };
    play("dnssec11", scenarios);
}

}  // namespace zonewarden::testing
