// Changes that reach one of the parent's servers before the other.
#include "tests/monitor/rig.hpp"

namespace zonewarden::testing {
namespace {

struct LaggingParent : Rig {
    LaggingParent() { enable_only("basic delegation consistency05 dnssec01 dnssec07 dnssec11 health watch01"); }

    void start_quietly() {
        start();
        REQUIRE(errors_in(one_round).empty());
    }
    // Runs the clock, and describes the events of ERROR and above.
    std::string errors_in(Duration span) {
        store.events.clear();
        world.clock.run_for(span);
        std::erase_if(store.events, [](const Event& event) { return event.finding.level < Level::error; });
        return describe(store.events);
    }
    void expect_servers(const Names& names) {
        settings.expect.ns = names;
        if (monitor) reload();
    }

    ZoneData& early = zone.parent().on(1);
    ZoneData& late = zone.parent().on(2);
    Zone& provider = world.add_zone("provider.test");
};

void delegate_to_provider(ZoneData& parent) { parent.set_all({"example NS ns1.provider", "example NS ns2.provider"}); }

}  // namespace

TEST_CASE_FIXTURE(LaggingParent, "a change has an hour to reach all of the parent's servers") {
    std::function<void(ZoneData&)> change;
    std::string expected;
    SUBCASE("new servers") {
        start_quietly();
        for (NameServer* server : provider.servers()) server->serve(zone);
        zone.set_all({"@ NS ns1.provider.test.", "@ NS ns2.provider.test."});
        change = delegate_to_provider;
        expected = "EXTRA_NAME_PARENT";
    }
    SUBCASE("a new name for a server") {
        start_quietly();
        zone.set_all({"@ NS ns1", "@ NS new"});
        Records addresses = zone.ns(2).address_records();
        for (Record& record : addresses) record.owner = zone.absolute("new");
        for (const Record& record : addresses) zone.add(record);
        change = [addresses](ZoneData& parent) {
            parent.set_all({"example NS ns1.example", "example NS new.example"});
            for (const Record& record : addresses) parent.add(record);
        };
        expected = "DEL_NS_SAME_IP";
    }
    SUBCASE("new glue") {
        start_quietly();
        NameServer& moved = world.add_server("moved.provider.test");
        moved.serve(zone);
        const std::string address = moved.ipv4().text();
        zone.set("ns2 A " + address);
        change = [address](ZoneData& parent) { parent.set("ns2.example A " + address); };
        expected = "IN_BAILIWICK_ADDR_MISMATCH";
    }
    SUBCASE("new glue for a server in another zone") {
        zone.add_ns(provider.ns(1));
        start_quietly();
        NameServer& moved = world.add_server("moved.provider.test");
        moved.serve(zone);
        const std::string address = moved.ipv4().text();
        provider.set("ns1 A " + address);
        change = [address](ZoneData& parent) { parent.set("ns1.provider A " + address); };
        expected = "OUT_OF_BAILIWICK_ADDR_MISMATCH";
    }
    SUBCASE("the first DS record") {
        const Record ds = early.rrset(zone.name(), RrType::ds).front();
        zone.set_ds({});
        start_quietly();
        change = [ds](ZoneData& parent) { parent.add(ds); };
        expected = "DS07_INCONSISTENT_DS";
    }
    SUBCASE("no more DS records") {
        start_quietly();
        change = [](ZoneData& parent) { parent.remove("example", RrType::ds); };
        expected = "DS01_PARENT_SERVER_NO_DS";
    }
    change(early);
    CHECK(errors_in(59min) == "");
    CHECK(mentions(errors_in(35min), "raised " + expected));
    change(late);
    CHECK(mentions(errors_in(one_round), "cleared " + expected));
}

TEST_CASE_FIXTURE(LaggingParent, "a wrong change does not wait once all of the parent's servers have it") {
    start_quietly();
    provider.ns(1).serve(zone);
    early.add("example NS ns1.provider");
    CHECK(errors_in(20min) == "");
    late.add("example NS ns1.provider");
    CHECK(errors_in(one_round) == "raised EXTRA_NAME_PARENT");
}

TEST_CASE_FIXTURE(LaggingParent, "a server that lags is no excuse for a fault that all of them have") {
    provider.ns(1).serve(zone);
    provider.ns(2).serve(zone);
    zone.parent().add("example NS ns1.provider");
    early.add("example NS ns2.provider");
    start();
    CHECK(errors_in(1min) == "raised EXTRA_NAME_PARENT");
}

TEST_CASE_FIXTURE(LaggingParent, "expect waits for a planned change, and not for a hijack") {
    enable_only("watch01");
    expect_servers({zone.ns(1).name(), zone.ns(2).name()});
    start_quietly();
    delegate_to_provider(early);
    SUBCASE("a hijack on one server") { CHECK(errors_in(one_round) == "raised W01_UNEXPECTED_NS"); }
    SUBCASE("a planned change") {
        expect_servers({provider.ns(1).name(), provider.ns(2).name()});
        CHECK(errors_in(30min) == "");
        SUBCASE("that stalls") { CHECK(errors_in(1h) == "raised W01_UNEXPECTED_NS"); }
        SUBCASE("and a hijack meanwhile") {
            late.set("example NS ns.intruder");
            CHECK(errors_in(one_round) == "raised W01_UNEXPECTED_NS");
        }
        SUBCASE("that is undone after it was complete") {
            delegate_to_provider(late);
            CHECK(errors_in(2h) == "");
            late.set_all({"example NS ns1.example", "example NS ns2.example"});
            CHECK(errors_in(one_round) == "raised W01_UNEXPECTED_NS");
        }
    }
}

TEST_CASE_FIXTURE(LaggingParent, "expect waits for a planned change of the DS set, across a restart") {
    enable_only("watch01");
    settings.expect.ds = {ksk().ds(zone.name())};
    start_quietly();
    early.remove("example", RrType::ds);
    settings.expect.ds.emplace();
    start();
    CHECK(errors_in(59min) == "");
    CHECK(errors_in(35min) == "raised W01_UNEXPECTED_DS");
}

}  // namespace zonewarden::testing
