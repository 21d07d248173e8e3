// A server that refuses, fails or truncates has said nothing about the zone's keys and signatures.
#include "engine/check/testcase.hpp"
#include "engine/testcases/health/summary.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {

TEST_CASE_FIXTURE(Example, "A failing server is not one without keys or signatures") {
    zone.sign();
    zone.add(Record{zone.name(), RrType::cds, RrClass::in, 3600, ksk().ds(zone.name()).encode()});
    const Quirk cut_short = [](Exchange& exchange) {
        exchange.strip(RrType::rrsig);
        exchange.reply.tc = true;
    };
    const Quirk lame = [](Exchange& exchange) { exchange.fail(Rcode::noerror); };
    for (const Quirk& quirk : {quirks::rcode(Rcode::refused), quirks::rcode(Rcode::servfail), lame, cut_short}) {
        zone.ns(2).clear_quirks();
        zone.ns(2).quirk(quirks::on(RrType::dnskey, quirk));
        const Outcome outcome = check("dnssec");
        INFO(outcome.text(Level::warning));
        CHECK(outcome.tags(Level::error) == "");
        CHECK(outcome.has("DS07_SIGNED"));
        CHECK(outcome.problems() != "");
    }
}

TEST_CASE_FIXTURE(Example, "A lame server that denies names from a root zone of its own is not believed") {
    Zone& child = world.add_zone("child.example.test");
    for (NameServer* server : zone.servers()) {
        zone.ns(1).clear_quirks();
        zone.ns(2).clear_quirks();
        server->quirk([](Exchange& exchange) {
            exchange.answer({});
            exchange.reply.rcode = Rcode::nxdomain;
            exchange.reply.authority = {Record::parse(". SOA a. b. 1 2 3 4 5")};
        });
        CHECK(world.check(child, "zone01 zone07 syntax06").tags() == "");
    }
}

TEST_CASE_FIXTURE(Example, "An authoritative denial with the RA flag is not recursion") {
    zone.ns(2).quirk([](Exchange& exchange) {
        if (exchange.name().is_within(Name("test"))) return;
        exchange.answer({});
        exchange.reply.rcode = Rcode::nxdomain;
        exchange.reply.ra = true;
    });
    CHECK(check("nameserver01").tags(Level::info) == "NO_RECURSOR");
}

TEST_CASE_FIXTURE(Example, "One cause explains every ERROR about a server with an unsigned copy") {
    zone.sign();
    zone.on(2).unsign();
    const Outcome outcome = check();
    CHECK(outcome.has("DS05_SERVER_NO_DNSSEC"));
    const auto causes = health01::causes_in(outcome.report());
    for (const TestResult& result : outcome.report().results) {
        for (const Finding& finding : result.findings) {
            if (finding.level < Level::error || result.testcase->module() == "Health") continue;
            INFO(std::string(finding.tag->name));
            CHECK(health01::explaining_cause(finding, causes) != nullptr);
        }
    }
}

}  // namespace zonewarden::testing
