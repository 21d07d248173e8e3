#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

void make_cname(ZoneData& parent, const std::string& target) { parent.add("example DNAME " + target); }

void use_server_behind(World& world, Zone& zone, int cnames) {
    Zone& other = world.add_zone("other.test");
    for (int index = 0; index < cnames; ++index) {
        Zone& holder = index % 2 == 0 ? other : zone;
        const Zone& next = index % 2 == 0 ? zone : other;
        holder.add("c" + std::to_string(index) + " CNAME " + next.absolute("c" + std::to_string(index + 1)).text() +
                   ".");
    }
}

void answer_with_ten_cnames(Exchange& e) {
    e.answer({});
    Name owner = e.name();
    for (int index = 0; index < 10; ++index) {
        const Name target("c" + std::to_string(index) + ".other.test");
        e.reply.answer.push_back(Record::parse(owner.text() + ". CNAME " + target.text() + "."));
        owner = target;
    }
}

}  // namespace

TEST_CASE("Basic01") {
    play(
        "basic01",
        {
            {"healthy", "", [](World&, Zone&) {}},
            {"one parent server is dead", "", [](World&, Zone& zone) { zone.parent().ns(2).quirk(quirks::silent); }},
            {"the parent's servers hold the zone too", "", [](World&, Zone& zone) { zone.parent().ns(1).serve(zone); }},
            {"not delegated", "B01_NO_CHILD", [](World&, Zone& zone) { zone.undelegate(); }},
            {"a CNAME in the parent", "B01_NO_CHILD",
             [](World&, Zone& zone) {
                 zone.undelegate();
                 zone.parent().add("example CNAME ns1");
             }},
            {"the parent is dead", "B01_NO_CHILD B01_PARENT_NOT_FOUND",
             [](World&, Zone& zone) { zone.parent().quirk(quirks::silent); }},
            {"one parent server lacks the delegation", "B01_INCONSISTENT_DELEGATION",
             [](World&, Zone& zone) { zone.parent().on(2).remove("example"); }},
            {"the root delegates past the parent", "B01_PARENT_UNDETERMINED",
             [](World& world, Zone&) {
                 world.root().on(2).remove("test");
                 world.root().on(2).add("example.test. NS ns1.example.test.");
             }},
            {"a DNAME", "B01_CHILD_IS_ALIAS",
             [](World&, Zone& zone) {
                 zone.undelegate();
                 make_cname(zone.parent(), "one.test.");
             }},
            {"two DNAME targets", "B01_CHILD_IS_ALIAS B01_INCONSISTENT_ALIAS",
             [](World&, Zone& zone) {
                 zone.undelegate();
                 make_cname(zone.parent().on(1), "one.test.");
                 make_cname(zone.parent().on(2), "two.test.");
             }},
        });
}

TEST_CASE("CNAMEs in place of the address of a parent's server, and of the zone's own") {
    for (const std::string_view testcase : {"basic01", "connectivity01"}) {
        const auto outcome_with = [testcase](int cnames, const Quirk& quirk) {
            Example example;
            (testcase == "basic01" ? example.zone.parent() : example.zone).add("@ NS c0.other.test.");
            use_server_behind(example.world, example.zone, cnames);
            if (quirk) example.world.zone("other.test").quirk(quirk);
            return example.check(testcase);
        };
        const Outcome dangling = outcome_with(1, {});
        CHECK(dangling.arg("CNAME_TARGET_UNRESOLVED", "query_name") == "c0.other.test");
        CHECK(dangling.arg("CNAME_TARGET_UNRESOLVED", "cname_target") == "c1.example.test");
        CHECK(outcome_with(12, {}).tags() == "CNAME_CHAIN_TOO_LONG");
        CHECK(outcome_with(0, answer_with_ten_cnames).tags() == "CNAME_TOO_MANY_RECORDS");
    }
}

TEST_CASE_FIXTURE(Example, "Basic01 finds a delegation behind a denied empty non-terminal") {
    const Zone& deep = world.add_zone("child.empty.example.test");
    CHECK(world.check(deep, "basic").tags().empty());
    zone.quirk([](Exchange& e) {
        if (e.name() == Name("empty.example.test")) e.reply.rcode = Rcode::nxdomain;
    });
    const Outcome outcome = world.check(deep, "basic connectivity01");
    CHECK(outcome.tags() == "B01_PARENT_NXDOMAIN_HIDES_DELEGATION");
    CHECK(outcome.count("B01_PARENT_NXDOMAIN_HIDES_DELEGATION") == 4);
    CHECK(outcome.has("CN01_OK_UDP"));
}

TEST_CASE_FIXTURE(Example, "the root and an undelegated zone need no parent") {
    CHECK(world.check(world.root(), "basic").has("B01_ROOT_HAS_NO_PARENT"));
    zone.undelegate();
    world.options.given_servers = zone.ns(1).servers();
    const Outcome outcome = check("basic connectivity01");
    CHECK(outcome.has("B01_PARENT_DISREGARDED"));
    CHECK(outcome.servers("CN01_OK_UDP").size() == 4);
    CHECK(outcome.tags().empty());

    world.options.given_servers.push_back({Name("ns9.example.test"), {}});
    world.options.given_servers.push_back({Name("ns.missing.test"), {}});
    CHECK(check("basic").tags() == "FAKE_DELEGATION_IN_ZONE_NO_IP FAKE_DELEGATION_NO_IP");
}

TEST_CASE("Basic02 and Basic03") {
    play("basic02 basic03",
         {
             {"one server is enough", "", [](World&, Zone& zone) { zone.ns(1).quirk(quirks::silent); }},
             {"not delegated", "B02_NO_DELEGATION CANNOT_CONTINUE", [](World&, Zone& zone) { zone.undelegate(); }},
             {"silent", "B02_NO_WORKING_NS B02_NS_NO_RESPONSE CANNOT_CONTINUE",
              [](World&, Zone& zone) { zone.quirk(quirks::silent); }},
             {"refused", "B02_NO_WORKING_NS B02_UNEXPECTED_RCODE CANNOT_CONTINUE",
              [](World&, Zone& zone) { zone.quirk(quirks::rcode(Rcode::refused)); }},
             {"no authority", "B02_NO_WORKING_NS B02_NS_NOT_AUTH HAS_A_RECORDS CANNOT_CONTINUE",
              [](World&, Zone& zone) { zone.quirk(quirks::not_authoritative); }},
             {"no SOA", "B02_NO_WORKING_NS B02_NS_BROKEN HAS_A_RECORDS CANNOT_CONTINUE",
              [](World&, Zone& zone) { zone.quirk([](Exchange& e) { e.strip(RrType::soa); }); }},
             {"no glue", "B02_NO_WORKING_NS B02_NS_NO_IP_ADDR CANNOT_CONTINUE",
              [](World&, Zone& zone) {
                  zone.parent().remove("ns1.example");
                  zone.parent().remove("ns2.example");
              }},
         });
}

TEST_CASE_FIXTURE(Example,
                  "a zone that does not exist, is redirected by a DNAME or has no working server ends the run") {
    SUBCASE("missing") { zone.undelegate(); }
    SUBCASE("DNAME") {
        zone.undelegate();
        make_cname(zone.parent(), "other.test.");
    }
    SUBCASE("dark") { zone.quirk(quirks::silent); }
    const Outcome outcome = check();
    CHECK(outcome.finding("CANNOT_CONTINUE").level == Level::critical);
    CHECK(outcome.result("Connectivity01").completion == Completion::skipped);
    CHECK(outcome.result("Connectivity01").findings.empty());
}

TEST_CASE_FIXTURE(Example, "Basic03 reports that no server replied, even if Basic02 found the same") {
    zone.quirk(quirks::silent);
    const Outcome outcome = check("basic");
    CHECK(outcome.has("B02_NS_NO_RESPONSE"));
    CHECK(outcome.has("A_QUERY_NO_RESPONSES"));
}

TEST_CASE_FIXTURE(Example, "a referral with the AA flag is followed, and reported") {
    const auto always_aa = [](Exchange& exchange) { exchange.reply.aa = true; };
    zone.sign();
    zone.parent().quirk(always_aa);
    world.root().quirk(always_aa);
    const Outcome outcome = check();
    CHECK(outcome.problems() == "B01_REFERRAL_WITH_AA");
    CHECK(outcome.has("B01_CHILD_FOUND"));
    CHECK(outcome.has("DS07_DS_FOR_SIGNED_ZONE"));
}

TEST_CASE_FIXTURE(Example, "an empty answer with the zone's own NS set is not a referral") {
    bool keep_soa = true;
    SUBCASE("beside the SOA record") {}
    SUBCASE("alone") { keep_soa = false; }
    zone.quirk([keep_soa](Exchange& exchange) {
        if (!exchange.reply.answer.empty()) return;
        if (!keep_soa) exchange.strip(RrType::soa);
        exchange.reply.authority.push_back(Record::parse("example.test. NS ns1.example.test."));
    });
    zone.remove("ns1", RrType::a);
    zone.remove("ns1", RrType::aaaa);
    CHECK(check("zone07").has("MNAME_HAS_NO_ADDRESS"));
}

}  // namespace zonewarden::testing
