// Every test case at once, on zones that have nothing wrong with them.
#include "engine/check/testcase.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

constexpr const char* not_signed = "DS07_NOT_SIGNED DS07_NOT_SIGNED_ON_SERVER";

void check_problems(const Outcome& outcome, const std::string& expected = "") {
    INFO(outcome.text(Level::warning));
    CHECK(outcome.problems() == expected);
    CHECK(outcome.has("B01_CHILD_FOUND"));
    for (const TestResult& result : outcome.report().results) {
        INFO(std::string(result.testcase->id));
        CHECK(result.completion != Completion::inconclusive);
    }
}

}  // namespace

TEST_CASE_FIXTURE(Example, "An unsigned zone has no problem but that") { check_problems(check(), not_signed); }

TEST_CASE_FIXTURE(Example, "A signed zone has no problem but its algorithm, with NSEC and with NSEC3") {
    const std::initializer_list<std::pair<std::uint8_t, const char*>> rows{
        {5, "DS05_ALGO_DEPRECATED"},
        {7, "DS05_ALGO_DEPRECATED"},
        {8, ""},
        {10, "DS05_ALGO_NOT_RECOMMENDED"},
        {13, ""},
        {14, ""},
        {15, ""},
        {16, ""},
    };
    for (const auto& row : rows) {
        INFO("algorithm ", int{row.first});
        zone.sign({.algorithm = row.first});
        check_problems(check(), row.second);
        // Algorithm 5 is older than NSEC3, and 7 is its alias for zones that use it.
        if (row.first == 5) continue;
        zone.sign({.algorithm = row.first, .nsec3 = plain_nsec3});
        check_problems(check(), row.second);
    }
}

TEST_CASE_FIXTURE(Example, "How a server writes its replies changes no finding") {
    zone.sign();
    // Some INFO messages give the size of a reply.
    const auto summary = [](const Outcome& outcome) { return outcome.tags(Level::info) + outcome.text(Level::notice); };
    const std::string plain = summary(check());
    const auto with = [&](const Quirk& quirk) {
        for (NameServer* server : {&zone.ns(1), &zone.parent().ns(1)}) {
            server->clear_quirks();
            server->quirk(quirk);
        }
        return summary(check());
    };
    CHECK(with(quirks::upper_case) == plain);
    CHECK(with(quirks::reversed) == plain);
}

TEST_CASE_FIXTURE(Example, "A signed zone has no problem in other ordinary settings") {
    zone.sign();
    SUBCASE("on a provider's servers") {
        Zone& hosted = world.add_zone("hosted.other", zone.servers());
        hosted.sign();
        check_problems(world.check(hosted));
    }
    SUBCASE("below an empty non-terminal") {
        Zone& deep = world.add_zone("deep.down.example.test");
        deep.sign();
        check_problems(world.check(deep));
    }
    SUBCASE("on its parent's servers") {
        Zone& child = world.add_zone("child.example.test", zone.servers());
        child.sign();
        check_problems(world.check(child));
    }
    SUBCASE("with one key") {
        zone.sign({.keys = {ksk()}});
        check_problems(check());
    }
    SUBCASE("with a wildcard") {
        zone.add("* A 46.0.0.80");
        check_problems(check());
    }
    SUBCASE("months later") {
        world.clock.run_for(std::chrono::days(100));
        check_problems(check());
    }
    SUBCASE("with packet loss") {
        world.network.lose(0.05);
        check_problems(check());
    }
    SUBCASE("from a host without IPv6") {
        world.network.cut(Family::ipv6);
        world.settings.profile.ipv6 = false;
        check_problems(check());
    }
}

TEST_CASE_FIXTURE(Example, "A reverse zone in RFC 2317 form is an ordinary zone") {
    Zone& reverse = world.add_zone("0/25.2.0.192.in-addr.arpa", zone.servers());
    check_problems(world.check(reverse), not_signed);
}

}  // namespace zonewarden::testing
