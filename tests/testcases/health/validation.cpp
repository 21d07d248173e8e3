// What a validating resolver makes of the answers.
#include "tests/testcases/health/verdict.hpp"

namespace zonewarden::testing {

using namespace styles;

TEST_CASE("Health01: zones that work") {
    play_health({
        {"NSEC", "ok", [](World&, Zone&) {}},
        {"NSEC3", "ok", [](World&, Zone& zone) { zone.sign({.nsec3 = plain_nsec3}); }},
        {"opt-out", "ok", [](World&, Zone& zone) { zone.sign({.nsec3 = Nsec3Param{1, 1}}); }},
        {"unsigned", "ok",
         [](World&, Zone& zone) {
             zone.unsign();
             zone.set_ds({});
         }},
        {"no www", "ok", [](World&, Zone& zone) { zone.remove("www"); }},
        {"www is an empty non-terminal", "ok",
         [](World&, Zone& zone) {
             zone.remove("www");
             zone.add("a.www TXT here");
         }},
        {"a wildcard", "ok",
         [](World&, Zone& zone) {
             zone.add("* A 45.1.1.1");
             zone.remove("www");
         }},
        {"a wildcard with NSEC3", "ok",
         [](World&, Zone& zone) {
             zone.sign({.nsec3 = plain_nsec3});
             zone.add("* A 45.1.1.1");
             zone.remove("www");
         }},
        {"a wildcard CNAME that leads nowhere", "ok",
         [](World&, Zone& zone) {
             zone.remove("www");
             zone.add("* CNAME gone.test.");
         }},
        {"too many iterations", "ok", [](World&, Zone& zone) { zone.sign({.nsec3 = Nsec3Param{1, 0, 500}}); }},
        {"expired signatures without a DS", "ok",
         [](World&, Zone& zone) {
             zone.resign({.signatures = expired()});
             zone.set_ds({});
         }},
        {"only the SHA-1 DS matches", "ok",
         [](World&, Zone& zone) { zone.set_ds({ksk().ds(zone.name(), 1), wrong_digest(ksk().ds(zone.name()))}); }},
        {"a spare DS", "ok",
         [](World&, Zone& zone) { zone.set_ds({ksk(13, 1).ds(zone.name()), ksk().ds(zone.name())}); }},
        {"a signature by an unknown key beside a valid one", "ok",
         [](World&, Zone& zone) { zone.sign({.by_type = {{RrType::soa, {.keys = Keys{zsk(), zsk(13, 7)}}}}}); }},
        {"NSEC on one server and NSEC3 on the other", "ok",
         [](World&, Zone& zone) { zone.on(2).resign({.nsec3 = plain_nsec3}); }},
        {"an unsigned zone on servers without EDNS", "ok",
         [](World&, Zone& zone) {
             zone.unsign();
             zone.set_ds({});
             zone.quirk([](Exchange& asked) {
                 if (!asked.query.edns) return;
                 asked.fail(Rcode::formerr);
                 asked.reply.edns.reset();
             });
         }},
        {"no trust anchor", "ok", [](World& world, Zone&) { world.settings.trust_anchors.clear(); }},
        {"an undelegated test", "ok",
         [](World& world, Zone& zone) {
             world.options.given_servers = zone.ns(1).servers();
             zone.undelegate();
         }},
    });
}

TEST_CASE("Health01: keys and signatures") {
    play_health({
        {"wrong digest", "down DS_MISMATCH",
         [](World&, Zone& zone) { zone.set_ds({wrong_digest(ksk().ds(zone.name()))}); }},
        {"wrong digest, and no trust anchor", "down DS_MISMATCH",
         [](World& world, Zone& zone) {
             world.settings.trust_anchors.clear();
             zone.set_ds({wrong_digest(ksk().ds(zone.name()))});
         }},
        {"no keys", "down DS_MISMATCH", [](World&, Zone& zone) { zone.unsign(); }},
        {"all expired", "down SIGNATURE_EXPIRED", [](World&, Zone& zone) { zone.resign({.signatures = expired()}); }},
        {"all early", "down SIGNATURE_NOT_YET_VALID",
         [](World&, Zone& zone) { zone.resign({.signatures = future()}); }},
        {"SOA corrupt", "down SIGNATURE_INVALID",
         [](World&, Zone& zone) { zone.set_signatures(RrType::soa, corrupt()); }},
        {"MX unsigned", "down SIGNATURE_MISSING",
         [](World&, Zone& zone) { zone.set_signatures(RrType::mx, absent()); }},
        {"A by an unknown key", "down SIGNATURE_INVALID",
         [](World&, Zone& zone) { zone.set_signatures(RrType::a, by_stranger()); }},
        {"one server expired", "degraded SIGNATURE_EXPIRED",
         [](World&, Zone& zone) { zone.on(2).resign({.signatures = expired()}); }},
        {"one server unsigned", "degraded DS_MISMATCH", [](World&, Zone& zone) { zone.on(2).unsign(); }},
        {"one expired, the other silent", "down SERVER_SILENT SIGNATURE_EXPIRED",
         [](World&, Zone& zone) {
             zone.on(2).resign({.signatures = expired()});
             zone.ns(1).quirk(quirks::silent);
         }},
        {"two signers that publish each other's ZSK", "ok",
         [](World&, Zone& zone) {
             zone.resign({.standby = {zsk(13, 1)}});
             zone.on(2).resign({.keys = {ksk(13, 1), zsk(13, 1)}, .standby = {zsk()}});
             zone.set_ds({ksk().ds(zone.name()), ksk(13, 1).ds(zone.name())});
         }},
        {"two signers that do not", "degraded SIGNATURE_INVALID",
         [](World&, Zone& zone) {
             zone.on(2).resign({.keys = {ksk(13, 1), zsk(13, 1)}});
             zone.set_ds({ksk().ds(zone.name()), ksk(13, 1).ds(zone.name())});
         }},
    });
}

TEST_CASE("Health01: denials") {
    play_health({
        {"no NSEC", "down DENIAL_INVALID",
         [](World&, Zone& zone) { zone.quirk([](Exchange& asked) { asked.strip(RrType::nsec); }); }},
        {"no NSEC3", "down DENIAL_INVALID",
         [](World&, Zone& zone) {
             zone.sign({.nsec3 = plain_nsec3});
             zone.quirk([](Exchange& asked) { asked.strip(RrType::nsec3); });
         }},
        {"expired NSEC", "down SIGNATURE_EXPIRED",
         [](World&, Zone& zone) { zone.set_signatures(RrType::nsec, expired()); }},
        {"a wildcard without its proof", "down DENIAL_INVALID",
         [](World&, Zone& zone) {
             zone.add("* A 45.1.1.1");
             zone.quirk([](Exchange& asked) {
                 if (!asked.reply.answer.empty()) asked.strip(RrType::nsec);
             });
         }},
        {"NXDOMAIN without the proof that there is no wildcard", "down DENIAL_INVALID",
         [](World&, Zone& zone) {
             zone.quirk([apex = zone.name()](Exchange& asked) {
                 if (asked.reply.rcode != Rcode::nxdomain) return;
                 std::erase_if(asked.reply.authority, [&](const Record& record) {
                     return record.type == RrType::nsec && record.owner == apex;
                 });
             });
         }},
        {"the bitmap lacks a type that exists", "down DENIAL_INVALID",
         [](World&, Zone& zone) {
             zone.on(1).remove("@", RrType::mx);
             zone.remove_ns(zone.ns(2));
             zone.ns(1).quirk(quirks::on(RrType::mx, [&zone](Exchange& asked) {
                 asked.reply.authority.clear();
                 zone.respond(asked, true);
             }));
         }},
    });
}

TEST_CASE("Health01: names") {
    play_health({
        {"www into a signed zone", "ok",
         [](World& world, Zone& zone) {
             Zone& cdn = world.add_zone("cdn.test");
             make_www_a_cname(zone, "www.cdn.test.");
             cdn.sign();
         }},
        {"www into an unsigned zone", "ok",
         [](World& world, Zone& zone) {
             Zone& cdn = world.add_zone("cdn.test");
             make_www_a_cname(zone, "www.cdn.test.");
             cdn.add("more TXT data");
         }},
        {"www into a bogus zone", "down ALIAS_BROKEN",
         [](World& world, Zone& zone) {
             Zone& cdn = world.add_zone("cdn.test");
             make_www_a_cname(zone, "www.cdn.test.");
             cdn.sign({.signatures = expired()});
         }},
        {"www into a zone with a bogus address", "down ALIAS_BROKEN",
         [](World& world, Zone& zone) {
             Zone& cdn = world.add_zone("cdn.test");
             make_www_a_cname(zone, "www.cdn.test.");
             cdn.sign({.by_type = {{RrType::a, corrupt()}}});
         }},
        {"www into a zone with one bogus server", "ok",
         [](World& world, Zone& zone) {
             Zone& cdn = world.add_zone("cdn.test");
             make_www_a_cname(zone, "www.cdn.test.");
             cdn.sign();
             cdn.on(1).set_signatures(RrType::a, corrupt());
         }},
        {"www into a dead zone", "down ALIAS_BROKEN",
         [](World& world, Zone& zone) {
             Zone& cdn = world.add_zone("cdn.test");
             make_www_a_cname(zone, "www.cdn.test.");
             cdn.quirk(quirks::silent);
         }},
        {"www into nothing", "down ALIAS_BROKEN", [](World&, Zone& zone) { make_www_a_cname(zone, "gone"); }},
        {"www into a loop", "down ALIAS_BROKEN",
         [](World&, Zone& zone) {
             make_www_a_cname(zone, "web");
             zone.add("web CNAME www");
         }},
        {"www is a zone of its own", "ok",
         [](World& world, Zone& zone) {
             zone.remove("www");
             world.add_zone("www.example.test").sign();
         }},
        {"www is an unsigned zone on the same servers", "ok",
         [](World& world, Zone& zone) {
             zone.remove("www");
             world.add_zone("www.example.test", zone.servers());
         }},
        {"www is a bogus zone of its own", "down SIGNATURE_INVALID",
         [](World& world, Zone& zone) {
             zone.remove("www");
             world.add_zone("www.example.test").sign({.signatures = corrupt()});
         }},
        {"www on one server only", "degraded NAME_MISSING", [](World&, Zone& zone) { zone.on(2).remove("www"); }},
        {"a watched name", "ok",
         [](World& world, Zone&) {
             watch_name(world, "mail");
             watch_name(world, ".", RrType::mx);
             watch_name(world, "www.example.test");
         }},
        {"a watched name is gone", "down NAME_MISSING", [](World& world, Zone&) { watch_name(world, "api"); }},
        {"a watched type is gone", "down NAME_MISSING",
         [](World& world, Zone&) { watch_name(world, "www", RrType::txt); }},
    });
}

TEST_CASE_FIXTURE(Example, "Health01 lowers a cause that only degrades the zone") {
    zone.sign();
    zone.on(1).resign({.signatures = expired()});
    zone.ns(2).quirk(quirks::on(Family::ipv6, quirks::silent));
    const Outcome outcome = check("health");
    CHECK(outcome.finding("H01_SIGNATURE_EXPIRED").level == Level::error);
    CHECK(outcome.servers("H01_SIGNATURE_EXPIRED") == zone.ns(1).servers());
    CHECK(outcome.finding("H01_SERVER_SILENT").level == Level::warning);
}

TEST_CASE_FIXTURE(Example, "Every error of an expired zone is explained by its one cause") {
    zone.sign({.signatures = expired()});
    const Outcome outcome = check();
    REQUIRE(verdict_of(outcome) == "down SIGNATURE_EXPIRED");
    std::size_t explained = 0;
    for (const TestResult& result : outcome.report().results) {
        for (const Finding& finding : result.findings) {
            if (finding.level != Level::error) continue;
            INFO(std::string(finding.tag->name));
            CHECK(health01::explaining_cause(finding, health01::causes_in(outcome.report())) != nullptr);
            ++explained;
        }
    }
    CHECK(explained > 3);
}

TEST_CASE_FIXTURE(Example, "A bad signature outside the questions of Health01 is a warning") {
    zone.sign({.nsec3 = plain_nsec3, .by_type = {{RrType::nsec3param, corrupt()}}});
    const Outcome outcome = check();
    CHECK(verdict_of(outcome) == "ok");
    CHECK(outcome.arg("SIGNATURE_REJECTED", "rrsets") == "example.test/NSEC3PARAM");
}

TEST_CASE_FIXTURE(Example, "The earliest expiry is that of any RRset that a run fetches") {
    zone.sign({.by_type = {{RrType::mx, {.expiration = std::chrono::days(3)}}}});
    const WallTime expected = world.clock.wall_time() + std::chrono::days(3);
    const Outcome outcome = check();
    REQUIRE(outcome.report().servers.size() == 4);
    for (const ServerStatus& status : outcome.report().servers) CHECK(status.signature_expiry == expected);
}

}  // namespace zonewarden::testing
