#include "engine/rdap/registration.hpp"

#include "engine/runner/recording.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

using std::chrono::days;
namespace status = rdap::status;

constexpr WallTime today = VirtualClock::first_day;

struct Registered : Example {
    Outcome look(std::string_view testcases = "basic01 registration") {
        world.options.registration = std::make_shared<const rdap::Registration>(answer);
        return check(testcases);
    }

    rdap::Registration answer{.state = rdap::State::registered,
                              .statuses = status::client_transfer_prohibited,
                              .fetched = today,
                              .registry_expiry = today + days(300),
                              .registrar = {"Second", 9002}};
};

TEST_CASE_FIXTURE(Registered, "Registration01: a WARNING, an ERROR, and then expired") {
    answer.registry_expiry = today + days(31);
    CHECK(look().tags().empty());
    answer.registry_expiry = today + days(30);
    CHECK(look().finding("R01_EXPIRES_SOON").level == Level::warning);
    answer.registry_expiry = today + days(7);
    CHECK(look().finding("R01_EXPIRES_SOON").level == Level::error);
    CHECK(look().arg("R01_EXPIRES_SOON", "expires") == "2026-06-08T00:00:00Z");
    answer.registry_expiry = today;
    CHECK(look().tags() == "R01_EXPIRED");
}

TEST_CASE_FIXTURE(Registered, "Registration01: both times can be adjusted") {
    world.settings.profile.thresholds[{"Registration01", "EXPIRY_WARNING_DAYS"}] = 300;
    CHECK(look().finding("R01_EXPIRES_SOON").level == Level::warning);
    world.settings.profile.thresholds[{"Registration01", "EXPIRY_ERROR_DAYS"}] = 300;
    CHECK(look().finding("R01_EXPIRES_SOON").level == Level::error);
}

TEST_CASE_FIXTURE(Registered, "Registration01: the registry renewed by itself") {
    answer.statuses = status::auto_renew_period | status::locked;
    answer.registry_expiry = today + days(360);
    CHECK(look().tags() == "R01_AUTO_RENEW_PERIOD");
    answer.registrar_expiry = today - days(5);
    CHECK(look().arg("R01_EXPIRED", "source") == "registrar");
    answer.registrar_expiry = today + days(359);
    CHECK(look().tags().empty());
}

TEST_CASE_FIXTURE(Registered, "Registration: no date is one INFO finding, and no answer decides nothing") {
    CHECK(check("registration").result("Registration01").completion == Completion::not_applicable);
    answer = {.state = rdap::State::no_service};
    CHECK(look("registration").tags(Level::info) == "R01_NO_EXPIRY_DATE");
    answer.state = rdap::State::unavailable;
    for (const char* id : {"Registration01", "Registration02", "Registration03"}) {
        CHECK(look().result(id).completion == Completion::skipped);
    }
    answer.configured_expiry = today + days(3);
    CHECK(look().arg("R01_EXPIRES_SOON", "source") == "configuration");
}

TEST_CASE_FIXTURE(Registered, "Registration02: each status") {
    const auto tags_for = [this](rdap::Statuses statuses) {
        answer.statuses = statuses;
        return look().tags();
    };
    CHECK(tags_for(status::holds | status::locked) == "R02_CLIENT_HOLD R02_SERVER_HOLD");
    CHECK(tags_for(status::redemption_period | status::pending_delete) == "R02_PENDING_DELETE R02_REDEMPTION_PERIOD");
    CHECK(tags_for(status::pending_transfer) == "R02_NO_TRANSFER_LOCK R02_PENDING_TRANSFER");
    CHECK(tags_for(status::server_transfer_prohibited).empty());
}

TEST_CASE_FIXTURE(Registered, "Registration02: a 404 counts only if the DNS agrees") {
    answer.vanished = true;
    CHECK(look().tags().empty());
    zone.undelegate();
    CHECK(look().has("R02_NOT_REGISTERED"));
}

TEST_CASE_FIXTURE(Registered, "A hold explains a missing delegation, in a replay too") {
    zone.undelegate();
    answer.statuses = status::client_hold | status::redemption_period | status::locked;
    world.options.record = true;
    const Outcome outcome = look("basic health registration");
    CHECK(outcome.has("R02_CLIENT_HOLD"));
    CHECK(outcome.finding("H01_NOT_DELEGATED").message().ends_with("registry: client hold, redemption period."));

    const auto recordings = parse_recordings(serialize_recording(outcome.report(), world.settings, world.options), "f");
    world.options = recordings.at(0).replay_options();
    CHECK(check("basic health registration").text() == outcome.text());
}

TEST_CASE_FIXTURE(Registered, "Registration03: changes are reported for a week") {
    answer.changes = std::make_shared<const rdap::Changes>(
        rdap::Changes{{"First", 9001}, today, status::client_transfer_prohibited | status::locked, today});
    const Outcome outcome = look();
    CHECK(outcome.arg("R03_REGISTRAR_CHANGED", "before") == "First (IANA ID 9001)");
    CHECK(outcome.arg("R03_REGISTRAR_CHANGED", "after") == "Second (IANA ID 9002)");
    CHECK(outcome.arg("R03_LOCK_REMOVED", "before") == "client transfer prohibited, locked");
    CHECK(outcome.arg("R03_LOCK_REMOVED", "after") == "client transfer prohibited");
    answer.statuses = status::locks;
    CHECK(look().tags() == "R03_REGISTRAR_CHANGED");
    world.clock.step_wall_time(days(7));
    CHECK(look().tags().empty());
}

}  // namespace
}  // namespace zonewarden::testing
