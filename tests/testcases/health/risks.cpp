// Zones that work, and soon will not.
#include "tests/testcases/health/verdict.hpp"

namespace zonewarden::testing {

using namespace styles;

using namespace std::chrono_literals;

namespace {

Signatures ending_in(std::chrono::seconds left) { return {.inception = -std::chrono::days(30), .expiration = left}; }

// A secondary whose copy of the zone has this long to live.
Quirk expires_in(std::chrono::seconds left) {
    return [left](Exchange& asked) {
        if (!asked.query.edns || asked.query.edns->option(9) == nullptr) return;
        Bytes seconds;
        put_u32(seconds, static_cast<std::size_t>(left.count()));
        asked.reply.edns->options.push_back({9, seconds});
    };
}

}  // namespace

TEST_CASE("Health01: at risk") {
    play_health({
        {"all signatures", "at_risk SIGNATURE_EXPIRING",
         [](World&, Zone& zone) { zone.resign({.signatures = ending_in(2h)}); }},
        {"those of the denials", "at_risk SIGNATURE_EXPIRING",
         [](World&, Zone& zone) { zone.set_signatures(RrType::nsec, ending_in(2h)); }},
        {"the parent's over the DS set", "at_risk SIGNATURE_EXPIRING",
         [](World&, Zone& zone) { zone.parent().set_signatures(RrType::ds, ending_in(2h)); }},
        {"more than a day left", "ok", [](World&, Zone& zone) { zone.resign({.signatures = ending_in(25h)}); }},
        {"an on-line signer", "ok",
         [](World&, Zone& zone) { zone.resign({.signatures = {.inception = -1h, .expiration = 1h}}); }},
        {"one server has fresh ones", "ok",
         [](World&, Zone& zone) { zone.on(1).resign({.signatures = ending_in(2h)}); }},
        {"nobody validates them", "ok",
         [](World&, Zone& zone) {
             zone.resign({.signatures = ending_in(2h)});
             zone.set_ds({});
         }},
        {"a secondary that cannot refresh", "at_risk ZONE_EXPIRING",
         [](World&, Zone& zone) { zone.ns(2).quirk(expires_in(3h)); }},
        {"a secondary of a zone with a short SOA expire", "ok",
         [](World&, Zone& zone) {
             zone.edit_soa([](Soa& soa) {
                 soa.expire = 6 * 3600;
                 soa.refresh = 3600;
             });
             zone.ns(2).quirk(expires_in(5h));
         }},
    });
}

TEST_CASE_FIXTURE(Example, "Health01 waits for the point at which it has seen the zone renewed") {
    const auto verdict_with = [&](std::chrono::seconds left) {
        zone.sign({.signatures = ending_in(left)});
        const Outcome outcome = check("health");
        world.options.memory["Health01"] = outcome.result("health01").memory.value();
        return verdict_of(outcome);
    };
    CHECK(verdict_with(2h) == "at_risk SIGNATURE_EXPIRING");
    CHECK(verdict_with(14 * 24h) == "ok");
    CHECK(verdict_with(20h) == "ok");
    CHECK(verdict_with(2h) == "ok");
    CHECK(verdict_with(1h) == "at_risk SIGNATURE_EXPIRING");
}

}  // namespace zonewarden::testing
