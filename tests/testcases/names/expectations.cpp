// Names01 and Names02.
#include "engine/runner/engine.hpp"
#include "engine/runner/recording.hpp"
#include "engine/testcases/names/values.hpp"
#include "tests/testcases/health/verdict.hpp"

namespace zonewarden::testing {
namespace {

std::vector<Bytes> parsed_values(RrType type, Lines texts) {
    std::vector<Bytes> values;
    for (const std::string_view text : texts) values.push_back(names::parse_value(type, text));
    sort_unique(values);
    return values;
}

void expect_is(World& world, std::string_view name, RrType type, Lines texts) {
    watch_name(world, name, type);
    world.options.names.back().is = parsed_values(type, texts);
}

void expect_has(World& world, std::string_view name, RrType type, Lines texts) {
    watch_name(world, name, type);
    world.options.names.back().has = parsed_values(type, texts);
}

void expect_within(World& world, std::string_view name, Lines ranges) {
    watch_name(world, name);
    for (const std::string_view range : ranges) {
        world.options.names.back().within.push_back(Prefix::parse(range).value_or(Prefix()));
    }
}

// Whether Health01 explains each finding with this tag, of which there is at least one.
bool all_explained(const Outcome& outcome, std::string_view tag) {
    const auto found = outcome.findings(tag);
    return !found.empty() && std::ranges::all_of(found, [&](const Finding* finding) {
        return health01::explaining_cause(*finding, health01::causes_in(outcome.report())) != nullptr;
    });
}

}  // namespace

TEST_CASE_FIXTURE(Example, "Names01 lists each failing name, and Health01's one cause explains them") {
    zone.sign();
    zone.add("api A 46.0.0.81");
    for (const char* name : {"api", "www", "www"}) watch_name(world, name);

    SUBCASE("all is well") {
        const Outcome outcome = check("names");
        CHECK(outcome.tags() == "");
        CHECK(outcome.count("NM01_NAME_OK") == 2);
    }
    SUBCASE("two names are gone") {
        zone.remove("api");
        zone.remove("www");
        const Outcome outcome = check("health names");
        CHECK(verdict_of(outcome) == "down NAME_MISSING");
        CHECK(outcome.arg("NM01_NAME_MISSING", "name") == "api.example.test | www.example.test");
        CHECK(all_explained(outcome, "NM01_NAME_MISSING"));
    }
    SUBCASE("one server lacks a name") {
        zone.on(2).remove("api");
        const Outcome outcome = check("health names");
        CHECK(verdict_of(outcome) == "degraded NAME_MISSING");
        CHECK(outcome.servers("NM01_NAME_MISSING") == zone.ns(2).servers());
        CHECK(all_explained(outcome, "NM01_NAME_MISSING"));
    }
    SUBCASE("the signatures have expired") {
        zone.set_signatures(RrType::a, {.expiration = -std::chrono::hours(2)});
        const Outcome outcome = check("health names");
        CHECK(outcome.count("NM01_NAME_BOGUS") == 2);
        CHECK(all_explained(outcome, "NM01_NAME_BOGUS"));
    }
    SUBCASE("a CNAME leads nowhere") {
        make_www_a_cname(zone, "gone.example.test.");
        const Outcome outcome = check("health names");
        CHECK(verdict_of(outcome) == "down ALIAS_BROKEN");
        CHECK(all_explained(outcome, "NM01_NAME_MISSING"));
        CHECK(all_explained(outcome, "NM04_TARGET_MISSING"));
    }
    SUBCASE("a server fails for one name") {
        zone.ns(2).quirk([](Exchange& exchange) {
            if (exchange.asks(RrType::a, "api.example.test")) exchange.fail(Rcode::servfail);
        });
        const Outcome outcome = check("names");
        CHECK(outcome.tags() == "NM01_NO_ANSWER");
        CHECK(outcome.servers("NM01_NO_ANSWER") == zone.ns(2).servers());
    }
    SUBCASE("a silent server is not a fault of each name") {
        zone.ns(2).quirk(quirks::silent);
        CHECK(check("names").tags() == "");
    }
    SUBCASE("nor are keys that do not validate") {
        zone.set_ds({{1, 13, 2, Bytes(32, 'x')}});
        CHECK(check("names").result("Names01").completion == Completion::skipped);
    }
}

TEST_CASE_FIXTURE(Example, "Names02 compares as the DNS does") {
    zone.add_all({"@ MX 20 backup", "backup A 46.0.0.26", "www AAAA 2a00:1::80", R"(key TXT "v=DKIM1; " "p=AbC")",
                  R"(@ CAA 0 issue "ca.test")", "_sip._tcp SRV 1 2 5060 mail", "@ HTTPS 1 WWW.example.test. alpn=h2",
                  R"(odd TYPE65280 \# 2 abcd)", "shop CNAME www", "cdn CNAME www.other.test."});
    world.add_zone("other.test");
    zone.ns(1).quirk(quirks::upper_case);
    zone.ns(2).quirk(quirks::reversed);
    expect_is(world, ".", RrType::mx, {"20 BACKUP.example.test", "10 mail.example.test."});
    expect_is(world, "www", RrType::aaaa, {"2A00:0001:0:0:0:0:0:0080"});
    expect_is(world, "key", RrType::txt, {"v=DKIM1; p=AbC"});
    expect_has(world, "key", RrType::txt, {R"("v=DK" "IM1; p=AbC")"});
    expect_has(world, ".", RrType::caa, {R"(0 ISSUE "ca.test")"});
    expect_is(world, "_sip._tcp", RrType::srv, {"1 2 5060 Mail.Example.Test"});
    expect_is(world, ".", names::https_type, {"1 www.Example.test alpn=h2"});
    expect_is(world, "odd", RrType{65280}, {R"(\# 2 ABCD)"});
    expect_is(world, "shop", RrType::cname, {"WWW.example.test"});
    expect_is(world, "shop", RrType::a, {"46.0.0.80"});
    expect_is(world, "cdn", RrType::a, {"46.0.0.80"});
    expect_within(world, "www", {"46.0.0.0/24", "2a00:1::/32"});
    const Outcome outcome = check("names");
    CHECK(outcome.tags() == "");
    CHECK(outcome.count("NM02_AS_EXPECTED") == 11);
}

TEST_CASE_FIXTURE(Example, "Names02 shows what is expected and what is found") {
    SUBCASE("`is`, with a further record on one server") {
        expect_is(world, ".", RrType::mx, {"10 mail.example.test"});
        zone.on(2).add("@ MX 5 www");
        const Outcome outcome = check("names02");
        CHECK(outcome.arg("NM02_UNEXPECTED_RRSET", "expected") == "10 mail.example.test.");
        CHECK(*outcome.finding("NM02_UNEXPECTED_RRSET").argument("found") ==
              Value(Value::Texts{"10 mail.example.test.", "5 www.example.test."}));
        CHECK(outcome.servers("NM02_UNEXPECTED_RRSET") == zone.ns(2).servers());
    }
    SUBCASE("`has`, where the letter case of text matters") {
        expect_has(world, ".", RrType::txt, {"v=spf1 mx -all", "token=AbC"});
        zone.add_all({R"(@ TXT "token=abc")", R"(@ TXT "other")"});
        CHECK(check("names02").tags() == "NM02_RECORD_MISSING");
        zone.add(R"(@ TXT "token=AbC")");
        CHECK(check("names02").tags() == "");
    }
    SUBCASE("`within`, in both families") {
        expect_within(world, "www", {"46.0.0.0/24", "2a00:1::/32"});
        CHECK(check("names02").tags() == "");
        zone.add_all({"www A 46.0.1.1", "www AAAA 2a00:2::1"});
        CHECK(check("names02").arg("NM02_ADDRESS_OUT_OF_RANGE", "rrtype") == "A | AAAA");
    }
    SUBCASE("a missing name is reported once") {
        expect_is(world, "api", RrType::a, {"46.0.0.81"});
        CHECK(check("names").tags() == "NM01_NAME_MISSING");
    }
}

TEST_CASE_FIXTURE(Example, "A recording keeps the expectations") {
    expect_is(world, ".", RrType::mx, {"10 other.example.test"});
    expect_has(world, ".", RrType::txt, {"token"});
    expect_within(world, "www", {"47.0.0.0/8"});
    world.options.record = true;
    world.options.enabled = TestSet::named("names");
    const Outcome outcome = check();
    CHECK(outcome.tags() == "NM02_ADDRESS_OUT_OF_RANGE NM02_RECORD_MISSING NM02_UNEXPECTED_RRSET");

    const auto recordings = parse_recordings(serialize_recording(outcome.report(), world.settings, world.options), "r");
    world.network.cut();
    Engine engine(world.clock, world.network, recordings.at(0).settings);
    const Outcome replayed(world.clock.run(engine.check(zone.name(), recordings.at(0).replay_options())));
    CHECK(replayed.text(Level::notice) == outcome.text(Level::notice));
}

}  // namespace zonewarden::testing
