#include "tests/testcases/watch/watched.hpp"

namespace zonewarden::testing {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(Watched, "Watch01 reports a new NS set for a day, with before and after") {
    CHECK(look().tags() == "");
    zone.add_ns(world.add_zone("other.test").ns(1));
    const Outcome first = look();
    CHECK(first.tags() == "W01_NS_CHANGED");
    CHECK(first.arg("W01_NS_CHANGED", "before") == Value(Names{zone.ns(1).name(), zone.ns(2).name()}).text());
    CHECK(first.arg("W01_NS_CHANGED", "after").find("ns1.other.test") != std::string::npos);
    wait(23h);
    CHECK(look().finding("W01_NS_CHANGED").arguments == first.finding("W01_NS_CHANGED").arguments);
    wait(1h);
    CHECK(look().tags() == "");
}

TEST_CASE_FIXTURE(Watched, "Watch01 reports new glue and a new DS set") {
    zone.sign();
    look();
    SUBCASE("glue") {
        zone.parent().remove("ns2.example", RrType::aaaa);
        CHECK(look().tags() == "W01_GLUE_CHANGED");
    }
    SUBCASE("DS") {
        zone.set_ds({});
        CHECK(look().tags() == "W01_DS_CHANGED");
    }
    SUBCASE("not order, case or TTL") {
        zone.set_ds({ksk().ds(zone.name())}, 60);
        zone.parent().quirk(quirks::reversed);
        zone.parent().quirk(quirks::upper_case);
        CHECK(look().tags() == "");
    }
    SUBCASE("not before most of the parent's servers have it") {
        zone.parent().on(1).remove("example", RrType::ds);
        CHECK(look().tags() == "");
    }
}

TEST_CASE_FIXTURE(Watched, "Watch01 does not take glue that did not fit for a change") {
    for (int i = 3; i <= 10; ++i) zone.add_ns(world.add_server("ns" + std::to_string(i) + ".example.test"));
    std::size_t turn = 0;
    zone.parent().quirk([&turn](Exchange& exchange) {
        Records& glue = exchange.reply.additional;
        if (exchange.protocol == Protocol::tcp || !exchange.reply.refers_to(Name("example.test"))) return;
        std::rotate(glue.begin(), glue.begin() + static_cast<std::ptrdiff_t>(turn), glue.end());
        while (exchange.reply.encode().size() > 512) glue.pop_back();
    });
    for (; turn < 4; ++turn) CHECK(look().tags() == "");
    zone.parent().remove("ns9.example", RrType::aaaa);
    CHECK(look().tags() == "W01_GLUE_CHANGED");
}

TEST_CASE("Watch01 holds the parent to what is expected, without any history") {
    static const Names names{Name("ns2.example.test"), Name("ns1.example.test")};
    play("watch", {
                      {"as expected", "",
                       [](World& world, Zone& zone) {
                           zone.sign();
                           world.options.expected_ns = names;
                           world.options.expected_ds = {ksk().ds(zone.name())};
                       }},
                      {"one more server", "W01_UNEXPECTED_NS",
                       [](World& world, Zone& zone) {
                           world.options.expected_ns = names;
                           zone.add_ns(world.add_server("ns3.example.test"));
                       }},
                      {"one fewer, on one parent server", "W01_UNEXPECTED_NS",
                       [](World& world, Zone& zone) {
                           world.options.expected_ns = names;
                           zone.parent().on(2).set("example NS ns1.example");
                       }},
                      {"only the zone's own NS set", "",
                       [](World& world, Zone& zone) {
                           world.options.expected_ns = names;
                           zone.add_child_ns(world.add_server("ns3.example.test"));
                       }},
                      {"another DS", "W01_UNEXPECTED_DS",
                       [](World& world, Zone& zone) {
                           zone.sign();
                           world.options.expected_ds = {ksk(13, 1).ds(zone.name())};
                       }},
                      {"DS removed", "W01_UNEXPECTED_DS",
                       [](World& world, Zone& zone) { world.options.expected_ds = {ksk().ds(zone.name())}; }},
                      {"no DS, as expected", "", [](World& world, Zone&) { world.options.expected_ds.emplace(); }},
                      {"a time-out about the DS", "",
                       [](World& world, Zone& zone) {
                           world.options.expected_ds = {ksk().ds(zone.name())};
                           zone.parent().quirk(quirks::on(RrType::ds, quirks::silent));
                       }},
                  });
}

TEST_CASE("Watch05 finds name servers in domains that can be registered") {
    play("watch05", {
                        {"unregistered", "W05_NS_DOMAIN_UNREGISTERED",
                         [](World&, Zone& zone) { zone.parent().add("example NS ns.a.lapsed"); }},
                        {"behind a CNAME", "W05_NS_DOMAIN_UNREGISTERED",
                         [](World& world, Zone& zone) {
                             world.add_zone("other.test").add("ns CNAME ns.lapsed.test.");
                             zone.add("@ NS ns.other.test.");
                         }},
                        {"below a second-level registry", "W05_NS_DOMAIN_UNREGISTERED",
                         [](World& world, Zone& zone) {
                             world.add_zone("co.uk");
                             zone.add("@ NS ns.lapsed.co.uk.");
                         }},
                        {"only the host is missing", "",
                         [](World& world, Zone& zone) {
                             world.add_zone("other.test");
                             zone.add("@ NS ns.gone.other.test.");
                         }},
                        {"its servers are dead", "",
                         [](World& world, Zone& zone) {
                             world.add_zone("other.test").quirk(quirks::silent);
                             zone.add("@ NS ns1.other.test.");
                         }},
                        {"no such top-level domain", "", [](World&, Zone& zone) { zone.add("@ NS ns.corp.invalid."); }},
                    });
}

TEST_CASE_FIXTURE(Example, "A takeover is reported even when the zone has no working server") {
    world.options.expected_ns = Names{zone.ns(1).name(), zone.ns(2).name()};
    zone.parent().set("example NS ns.lapsed");
    const Outcome outcome = check();
    CHECK(outcome.report().worst() == Level::critical);
    CHECK(outcome.has("W01_UNEXPECTED_NS"));
    CHECK(outcome.arg("W05_NS_DOMAIN_UNREGISTERED", "domain") == "lapsed.test");
}

}  // namespace zonewarden::testing
