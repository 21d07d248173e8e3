// Servers that try to stop the monitor, fool it or make it grow.
#include "engine/dns/dnssec.hpp"
#include "engine/resolve/limits.hpp"
#include "engine/runner/engine.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

// The hostile zone's run must end in time with the tag, and a healthy zone beside it must not notice.
struct Hostile : Example {
    Outcome expect(std::string_view tag) {
        const Zone& healthy = world.add_zone("healthy.test");
        const Outcome alone = world.check(healthy);
        Engine engine(world.clock, world.network, world.settings);
        auto reports = world.clock.run(when_all(Names{zone.name(), healthy.name()},
                                                [&](const Name& name) { return engine.check(name, world.options); }));
        const Outcome beside(std::move(reports[1]));
        CHECK(beside.text() == alone.text());
        CHECK(beside.report().duration <= alone.report().duration + std::chrono::seconds(1));

        Outcome outcome(std::move(reports[0]));
        CHECK(outcome.has(tag));
        CHECK(outcome.report().duration <= world.settings.deadline + std::chrono::seconds(5));
        CHECK(outcome.report().local_failure.empty());
        return outcome;
    }
};

// The question, and then these octets as the one answer record.
Quirk raw_answer(std::string_view hex) {
    return [hex](Exchange& e) {
        Bytes wire = Message{.qr = true, .aa = true, .question = e.question}.encode();
        wire[7] = 1;
        e.raw = wire + from_hex(hex).value();
    };
}

// The tag is a sum of 16-bit words, so it stays when two octets at even places are swapped.
Dnskey with_same_tag(Dnskey key, std::size_t number) {
    std::swap(key.key[0], key.key[2 * number]);
    return key;
}

Record key_record(const Name& owner, const Dnskey& key) {
    return {.owner = owner, .type = RrType::dnskey, .ttl = 3600, .data = key.encode()};
}

}  // namespace

TEST_CASE_FIXTURE(Hostile, "a malformed or mismatched reply counts as none") {
    SUBCASE("a compression loop") {
        zone.ns(2).quirk([](Exchange& e) {
            raw_answer("0161")(e);
            put_u16(e.raw.value(), 0xC000U | (e.raw.value().size() - 2));
            e.raw.value().append(10, '\0');
        });
    }
    SUBCASE("a wrong count") { zone.ns(2).quirk(raw_answer("")); }
    SUBCASE("a wrong length") { zone.ns(2).quirk(raw_answer("c00c000600010000000affff00")); }
    SUBCASE("a wrong ID") {
        zone.ns(2).quirk([](Exchange& e) { e.reply.id ^= 1U; });
    }
    SUBCASE("a wrong question") {
        zone.ns(2).quirk([](Exchange& e) { e.reply.question.value().type = RrType::spf; });
    }
    SUBCASE("thousands of records") {
        zone.ns(2).quirk([](Exchange& e) {
            e.reply.additional.assign(3000, {.type = RrType::a, .data = "four"});
            e.raw = e.reply.encode();
        });
    }
    CHECK(expect("CN01_NO_RESPONSE_UDP").servers("CN01_NO_RESPONSE_UDP") == zone.ns(2).servers());
}

TEST_CASE_FIXTURE(Hostile, "64 KB replies") {
    zone.sign();
    zone.ns(2).quirk([](Exchange& e) {
        e.reply.answer = {{.owner = e.name(), .type = e.question.type, .data = Bytes(65'000, '\0')}};
        e.reply.authority.clear();
        e.reply.additional.clear();
    });
    CHECK_FALSE(expect("CN01_OK_UDP").problems().empty());
}

TEST_CASE_FIXTURE(Hostile, "a TCP peer that drips, or never stops sending") {
    SUBCASE("drips") {
        zone.ns(2).quirk(
            quirks::on(Protocol::tcp, [](Exchange& e) { e.delay = std::chrono::seconds(e.wire().size()); }));
    }
    SUBCASE("sends what answers nothing") {
        zone.ns(2).quirk(quirks::on(Protocol::tcp, [](Exchange& e) {
            e.reply.qr = false;
            e.gap = std::chrono::milliseconds(50);
            e.more = [wire = e.wire()] { return wire; };
        }));
    }
    expect("CN02_NO_RESPONSE_TCP");
}

TEST_CASE_FIXTURE(Hostile, "a zone transfer that never ends is read no further than its first message") {
    int sent = 0;
    zone.ns(2).quirk(quirks::on(RrType::axfr, [&sent](Exchange& e) {
        e.answer({"example.test. SOA a. b. 1 2 3 4 5"});
        e.more = [&sent, wire = e.wire()] { return ++sent, wire; };
    }));
    expect("AXFR_AVAILABLE");
    CHECK(sent <= 2);
}

TEST_CASE_FIXTURE(Hostile, "endless referrals") {
    std::string deep = "example.test.";
    for (int label = 0; label < 100; ++label) deep.insert(0, "a.");
    zone.add("@ NS " + deep);
    const auto refer = [&](Exchange& e, std::size_t labels) {
        const std::string cut = e.name().suffix(labels).text() + ".";
        e.fail(Rcode::noerror);
        e.reply.authority = {Record::parse(cut + " NS " + cut)};
        e.reply.additional = {Record::parse(cut + " A 46.9.9." + std::to_string(labels))};
    };
    zone.quirk([&](Exchange& e) {
        if (e.name() == Name(deep)) refer(e, 3);
    });
    for (std::size_t labels = 3; labels < 100; ++labels) {
        world.network.listen(IpAddress("46.9.9." + std::to_string(labels)),
                             [&refer, labels](Exchange& e) { refer(e, labels + 1); });
    }
    CHECK(expect("LIMIT_REACHED").arg("LIMIT_REACHED", "bound") == "referral_depth");
    CHECK(world.network.sent_to(IpAddress("46.9.9.30")) == 0);
}

TEST_CASE_FIXTURE(Hostile, "hundreds of NS names without glue cost their victim few queries") {
    const Zone& victim = world.add_zone("victim.test");
    for (int number = 0; number < 300; ++number) {
        const std::string line = "example.test. NS z" + std::to_string(number) + ".victim.test.";
        zone.parent().add(line);
        zone.add(line);
    }
    CHECK(expect("LIMIT_REACHED").arg("LIMIT_REACHED", "bound") == "ns_names_per_zone");
    std::uint64_t queries = 0;
    for (const NameServer* server : victim.servers()) queries += world.network.sent_to(server->ipv4());
    CHECK(queries <= 4 * limits::ns_names_per_zone.value);
}

TEST_CASE_FIXTURE(Hostile, "many addresses for one name") {
    for (int host = 1; host <= 200; ++host) zone.add("ns2 A 46.7.7." + std::to_string(host));
    CHECK(expect("LIMIT_REACHED").arg("LIMIT_REACHED", "bound") == "addresses_per_ns");
    CHECK(world.network.sent_to(IpAddress("46.7.7.100")) == 0);
}

TEST_CASE_FIXTURE(Hostile, "many keys with one tag, and many signatures") {
    zone.sign();
    for (const Dnskey& key : zone.rrset(zone.name(), RrType::dnskey).get<Dnskey>()) {
        for (std::size_t number = 1; number < 30; ++number)
            zone.add(key_record(zone.name(), with_same_tag(key, number)));
    }
    zone.quirk([](Exchange& e) {
        for (Rrsig signature : e.reply.answer.get<Rrsig>()) {
            for (int copy = 0; copy < 100; ++copy) {
                ++signature.original_ttl;
                e.reply.answer.push_back({.owner = e.name(), .type = RrType::rrsig, .data = signature.encode()});
            }
        }
    });
    CHECK(expect("RUN_INCOMPLETE").arg("RUN_INCOMPLETE", "bound") == "verifications_per_run");
}

TEST_CASE_FIXTURE(Hostile, "at the deadline a run reports what it has, and no time-out that it did not wait for") {
    world.settings.deadline = std::chrono::seconds(3);
    zone.ns(2).quirk(quirks::on(Protocol::tcp, quirks::silent));
    zone.ns(1).quirk(quirks::on(Protocol::udp, quirks::on(RrType::ns, quirks::not_authoritative)));
    const Outcome outcome = expect("CN01_NS_RECORD_NOT_AA_UDP");
    CHECK(outcome.arg("RUN_INCOMPLETE", "bound") == "seconds_per_run");
    CHECK(outcome.report().duration == world.settings.deadline);
    CHECK(outcome.result("Connectivity02").completion == Completion::inconclusive);
    CHECK_FALSE(outcome.has("CN02_NO_RESPONSE_TCP"));
}

}  // namespace zonewarden::testing
