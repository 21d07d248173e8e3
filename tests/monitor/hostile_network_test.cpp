// Trouble that is not a zone's fault: interception, blocked TCP, a full NAT table, and a silent parent.
#include <algorithm>
#include <unordered_map>
#include <utility>

#include "tests/monitor/rig.hpp"
#include "tests/support/middlebox.hpp"

namespace zonewarden::testing {
namespace {

struct BehindMiddlebox : Rig {
    BehindMiddlebox() {
        settings.interval = 20s;
        settings.recheck = 2s;
    }

    void settle() {
        start();
        pass(30s);
    }

    // Zones with servers of their own.
    void add_unrelated_zones(int count) {
        for (int number = 0; number < count; ++number) {
            watched.emplace_back("own" + std::to_string(number) + ".test");
            middlebox.cover(world.add_zone(watched.back().text()));
        }
    }

    Middlebox middlebox{world, zone};
};

// Admits one new flow a second. As with real sockets, an address keeps its flow for a while, but no probe does.
class FullTable {
public:
    explicit FullTable(const Clock& clock) : clock_(&clock) {}

    void operator()(Exchange& exchange) {
        const Instant now = clock_->now();
        const bool is_probe = exchange.asks(RrType::soa, ".");
        if (exchange.protocol == Protocol::tcp || (!is_probe && now < flow_ends_[exchange.server])) return;
        if (now < next_free_) return exchange.drop();
        next_free_ = now + 1s;
        if (!is_probe) flow_ends_[exchange.server] = now + 30s;
    }

private:
    const Clock* clock_;
    std::unordered_map<IpAddress, Instant> flow_ends_;
    Instant next_free_;
};

}  // namespace

TEST_CASE_FIXTURE(BehindMiddlebox, "hostile network: interception gives no zone event, then or afterwards") {
    settings.confirm = 1;
    settle();
    world.clock.run_for(1s);  // so that a run meets it before the next periodic probe does
    SUBCASE("a resolver answers") { middlebox.rule = Middlebox::answering_resolver; }
    SUBCASE("a resolver refuses") { middlebox.rule = Middlebox::refusing_resolver; }
    monitor->check_now(zone.name());
    CHECK(pass(5s) == "");
    CHECK(stats().network_intercepted == std::array{true, true});
    CHECK(stats().network_up[0] == false);
    CHECK(stats().network_up[1] == false);
    CHECK(pass(2min) == "");

    middlebox.rule = {};
    const std::uint64_t runs = stats().runs;
    CHECK(pass(1min) == "");
    CHECK(stats().network_intercepted == std::array{false, false});
    CHECK(stats().runs > runs);
}

TEST_CASE_FIXTURE(BehindMiddlebox, "hostile network: blocked TCP neither raises nor clears a finding") {
    enable_only("basic connectivity01 connectivity02 delegation04 dnssec07 dnssec09 health01");
    zone.on(2).quirk(quirks::on(Protocol::tcp, quirks::port_closed));
    settle();
    const std::string open = open_tags();
    REQUIRE(mentions(open, "CN02_NO_RESPONSE_TCP"));
    REQUIRE(stats().network_tcp_up[0] == true);

    SUBCASE("dropped") { middlebox.rule = quirks::on(Protocol::tcp, quirks::silent); }
    SUBCASE("rejected") { middlebox.rule = quirks::on(Protocol::tcp, quirks::port_closed); }
    SUBCASE("intercepted") { middlebox.rule = quirks::on(Protocol::tcp, Middlebox::refusing_resolver); }
    CHECK(pass(2min) == "");
    CHECK(stats().network_tcp_up[0] == false);
    CHECK(stats().network_tcp_up[1] == false);
    CHECK(stats().network_up[0] == true);
    CHECK(open_tags() == open);

    zone.set_signatures(RrType::soa, {.expiration = -1min});
    CHECK(mentions(pass(30s), "raised DS09_SOA_RRSIG_EXPIRED"));
    middlebox.rule = {};
    CHECK(pass(1min) == "");
    CHECK(stats().network_tcp_up[0] == true);
}

TEST_CASE_FIXTURE(BehindMiddlebox, "hostile network: a full NAT table slows the monitor and blames no zone") {
    enable_only("basic connectivity01 health01");
    add_unrelated_zones(30);
    settle();
    const std::uint64_t at_start = stats().runs;
    pass(1min);
    const std::uint64_t runs_a_minute = stats().runs - at_start;
    const auto started = [this] { return stats().runs + stats().runs_discarded; };

    middlebox.rule = FullTable(world.clock);
    CHECK(pass(1min) == "");
    CHECK(stats().network_congested);
    const std::uint64_t before = started();
    CHECK(pass(1min) == "");
    CHECK(started() - before < runs_a_minute / 2);
    CHECK(pass(8min) == "");
    CHECK(stats().bottleneck == Bottleneck::none);

    middlebox.rule = {};
    CHECK(pass(90s) == "");
    CHECK_FALSE(stats().network_congested);
    const std::uint64_t after = stats().runs;
    CHECK(pass(1min) == "");
    CHECK(stats().runs - after >= runs_a_minute * 9 / 10);
}

TEST_CASE_FIXTURE(BehindMiddlebox, "hostile network: the outage of most servers is raised while the root answers") {
    enable_only("basic health01");
    add_unrelated_zones(10);
    world.root().ns(2).quirk(quirks::silent);
    settle();
    for (const Name& name : watched) world.zone(name.text()).quirk(quirks::silent);
    const std::string events = pass(2min);
    INFO(events);
    CHECK_FALSE(stats().network_congested);
    CHECK(stats().runs_discarded == 0);
    const auto is_outage = [](const Event& event) {
        return event.kind == EventKind::raised && event.finding.tag->name == "H01_SERVER_SILENT";
    };
    CHECK(std::cmp_equal(std::count_if(store.events.begin(), store.events.end(), is_outage), watched.size()));
}

TEST_CASE_FIXTURE(BehindMiddlebox, "hostile network: a silent TLD raises its cause alone") {
    zone.on(2).quirk(quirks::on(Protocol::tcp, quirks::port_closed));
    settle();
    const std::string open = open_tags();
    SUBCASE("for all queries") { world.zone("test").quirk(quirks::silent); }
    SUBCASE("for the delegation") {
        world.zone("test").quirk([](Exchange& exchange) {
            if (exchange.asks(RrType::ns, "example.test")) exchange.drop();
        });
    }
    CHECK(pass(2min) == "raised H01_PARENT_BROKEN");
    CHECK(world.check(zone).has("CANNOT_CONTINUE"));
    world.zone("test").clear_quirks();
    CHECK(pass(1min) == "cleared H01_PARENT_BROKEN");
    CHECK(open_tags() == open);

    zone.undelegate();
    CHECK(mentions(pass(1min), "raised B01_NO_CHILD"));
}

}  // namespace zonewarden::testing
