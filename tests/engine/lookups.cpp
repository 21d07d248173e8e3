#include "engine/resolve/resolver.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

// Runs that share one cache, each of which tests "tested.test" and so sees example.test as the world around it.
struct Lookups : Example {
    Host host(std::string_view name, std::string_view tested = "tested.test") {
        Session session(network, cache, session_options(Name(tested), world.settings, world.options));
        Resolver resolver(session, lookups);
        return world.clock.run(resolver.host(Name(name)));
    }
    std::uint64_t queries_for(std::string_view name, std::string_view tested = "tested.test") {
        const auto before = world.network.sent();
        host(name, tested);
        return world.network.sent() - before;
    }
    void add_cname_chain(int length, Zone& first, Zone& second) {
        const auto link = [&](int index) {
            return (index % 2 == 0 ? first : second).absolute("c" + std::to_string(index));
        };
        for (int index = 0; index <= length; ++index) {
            const std::string data = index == length ? "A 46.0.0.80" : "CNAME " + link(index + 1).text() + ".";
            (index % 2 == 0 ? first : second).add(link(index).text() + ". " + data);
        }
    }

    Network network{world.clock, world.network, Pacer(world.clock, {})};
    SharedCache cache{world.clock};
    SharedLookups lookups;
    const Addresses www{IpAddress("46.0.0.80")};
};

}  // namespace

TEST_CASE_FIXTURE(Lookups, "a look-up tries the other servers") {
    const std::vector<Quirk> faults{quirks::silent, quirks::port_closed, quirks::rcode(Rcode::servfail),
                                    quirks::rcode(Rcode::refused), [](Exchange& e) {
                                        e.fail(Rcode::noerror);
                                        e.reply.authority = {Record::parse(". NS ns1.")};
                                    }};
    for (const Quirk& fault : faults) {
        for (const std::size_t broken : {1U, 2U}) {
            world.clock.run_for(SharedCache::max_age);
            zone.ns(broken).quirk(fault);
            const Instant start = world.clock.now();
            CHECK(host("www.example.test").addresses == www);
            CHECK(world.clock.now() - start < std::chrono::seconds(2));
            zone.ns(broken).clear_quirks();
        }
    }
}

TEST_CASE_FIXTURE(Lookups, "a failed look-up is not a missing name, and is not remembered") {
    CHECK_FALSE(host("missing.example.test").failed);
    zone.quirk(quirks::rcode(Rcode::servfail));
    CHECK(host("www.example.test").failed);
    zone.clear_quirks();
    CHECK(host("www.example.test").addresses == www);
}

TEST_CASE_FIXTURE(Lookups, "servers without glue are looked up, and a circle of them ends") {
    world.add_zone("hosted.other", zone.servers());
    CHECK(host("www.hosted.other").addresses == www);
    world.zone("test").add_all({"one NS ns.two", "two NS ns.one"});
    CHECK(host("www.one.test").failed);
}

TEST_CASE_FIXTURE(Lookups, "glue from outside the bailiwick is not believed") {
    world.add_zone("hosted.other", zone.servers());
    world.zone("other").quirk([](Exchange& e) {
        e.reply.additional = {Record::parse("ns1.example.test. A 46.6.6.6"),
                              Record::parse("ns2.example.test. A 46.6.6.6")};
    });
    CHECK(host("www.hosted.other").addresses == www);
    CHECK(world.network.sent_to(IpAddress("46.6.6.6")) == 0);
}

TEST_CASE_FIXTURE(Lookups, "a server cannot answer for another zone's names, now or for a later run") {
    world.add_zone("evil.test").quirk([](Exchange& e) {
        e.answer({"www.evil.test. CNAME www.example.test.", "www.example.test. A 46.6.6.6"});
        e.reply.authority = {Record::parse("example.test. NS ns1.evil.test.")};
    });
    CHECK(host("www.evil.test").addresses == www);
    CHECK(host("www.example.test").addresses == www);
}

TEST_CASE_FIXTURE(Lookups, "the world around a zone is shared for its TTL, and the zone itself never") {
    zone.set_all({"www 100 A 46.0.0.80"});
    CHECK(queries_for("www.example.test") > 0);
    CHECK(queries_for("www.example.test", "another.test") == 0);
    CHECK(queries_for("www.example.test", "example.test") == 3);
    world.clock.run_for(std::chrono::seconds(100));
    CHECK(queries_for("www.example.test") == 1);
    world.clock.run_for(std::chrono::seconds(30));
    world.options.max_shared_age = std::chrono::seconds(30);
    CHECK(queries_for("www.example.test") == 4);
}

TEST_CASE_FIXTURE(Lookups, "a look-up is not reused once another run has had a newer answer") {
    CHECK(host("www.example.test").addresses == www);
    zone.set_all({"www A 46.0.0.81"});
    CHECK(host("www.example.test").addresses == www);
    const RunOptions fresh{.max_shared_age = Duration::zero()};
    Session other(network, cache, session_options(Name("other.test"), world.settings, fresh));
    const auto ask_all = [&]() -> Task<> {
        for (const auto* server : zone.servers()) {
            for (const Server& each : server->servers()) {
                co_await other.ask(each.address, Query(Name("www.example.test"), RrType::a), Sharing::for_ttl);
            }
        }
    };
    world.clock.run(ask_all());
    CHECK(host("www.example.test").addresses == Addresses{IpAddress("46.0.0.81")});
}

TEST_CASE_FIXTURE(Lookups, "a look-up that passed through the zone under test is not reused") {
    world.add_zone("other.test").add("alias CNAME www.example.test.");
    CHECK(host("alias.other.test").addresses == www);
    zone.set_all({"www A 46.0.0.81"});
    CHECK(host("alias.other.test", "example.test").addresses == Addresses{IpAddress("46.0.0.81")});
}

TEST_CASE_FIXTURE(Lookups, "a reused look-up is in the run's recording") {
    const Zone& hosted = world.add_zone("hosted.other", zone.servers());
    SUBCASE("through servers without glue") {}
    SUBCASE("of which the first is lame") {
        zone.ns(1).quirk([&](Exchange& e) {
            if (e.question.name.is_within(hosted.name())) e.fail(Rcode::refused);
        });
    }
    host("www.hosted.other");
    world.options.record = true;
    Session session(network, cache, session_options(Name("tested.test"), world.settings, world.options));
    Resolver resolver(session, lookups);
    world.clock.run(resolver.host(Name("www.hosted.other")));

    const auto recorded = session.recorded();
    world.options.replay = &recorded;
    CHECK(host("www.hosted.other").addresses == www);
}

TEST_CASE_FIXTURE(Lookups, "every run learns of a barred address on the way") {
    for (Server& server : world.settings.root) server.ns = Name("a.root-servers.net");
    zone.add_ns(world.add_server("ns3.example.test", {IpAddress("10.0.0.1")}));
    for (int run = 0; run < 2; ++run) {
        Session session(network, cache, session_options(Name("tested.test"), world.settings, world.options));
        Resolver resolver(session, lookups);
        CHECK(world.clock.run(resolver.host(Name("www.example.test"))).addresses == www);
        CHECK(session.limit_log().blocked_addresses == std::set{IpAddress("10.0.0.1")});
    }
}

TEST_CASE_FIXTURE(Lookups, "a reply from another address is never shared") {
    zone.quirk([](Exchange& e) { e.source = IpAddress("46.6.6.6"); });
    CHECK(host("www.example.test").addresses == www);
    CHECK(queries_for("www.example.test") == 2);
}

TEST_CASE_FIXTURE(Lookups, "aliases are followed, within limits") {
    Zone& other = world.add_zone("other.test");
    const auto fault = [&] { return host("c0.example.test").cname_fault.value().kind; };
    SUBCASE("nine in one answer") {
        add_cname_chain(9, zone, zone);
        CHECK(host("c0.example.test").addresses == www);
    }
    SUBCASE("ten hops between zones") {
        add_cname_chain(10, zone, other);
        CHECK(host("c0.example.test").addresses == www);
    }
    SUBCASE("eleven hops") {
        add_cname_chain(11, zone, other);
        CHECK(fault() == CnameFault::Kind::chain_too_long);
    }
    SUBCASE("a loop between zones") {
        zone.add("c0 CNAME c1.other.test.");
        other.add("c1 CNAME c0.example.test.");
        CHECK(fault() == CnameFault::Kind::target_unresolved);
    }
    SUBCASE("a dangling one") {
        zone.add("c0 CNAME missing.other.test.");
        CHECK(fault() == CnameFault::Kind::target_unresolved);
    }
}

}  // namespace zonewarden::testing
