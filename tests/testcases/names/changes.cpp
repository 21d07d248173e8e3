// Names03.
#include "engine/testcases/names/values.hpp"
#include "tests/testcases/health/verdict.hpp"

namespace zonewarden::testing {
namespace {

// Each run gets the memory of the one before, as it does in the daemon.
struct Remembering : Example {
    Outcome look(Duration after = std::chrono::minutes(15)) {
        world.clock.run_for(after);
        Outcome outcome = check("names03");
        world.options.memory["Names03"] = outcome.result("Names03").memory.value_or("");
        return outcome;
    }
    std::string change(std::string_view tag = "NM03_RECORDS_CHANGED") {
        const Outcome outcome = look();
        return outcome.count(tag) == 0 ? "" : outcome.arg(tag, "before") + " -> " + outcome.arg(tag, "after");
    }
};

}  // namespace

TEST_CASE_FIXTURE(Remembering, "Names03 watches the apex's MX set and SPF policy by default") {
    CHECK(look().tags() == "");
    CHECK(world.options.memory["Names03"].size() <= 48);

    SUBCASE("a change is reported for a day") {
        zone.set("@ MX 10 mx.other.test.");
        CHECK(change() == "10 mail.example.test. -> 10 mx.other.test.");
        CHECK(look(std::chrono::hours(23)).tags() == "NM03_RECORDS_CHANGED");
        CHECK(look(std::chrono::hours(1)).tags() == "");
    }
    SUBCASE("or until it is undone") {
        zone.remove("@", RrType::mx);
        CHECK(look().tags() == "NM03_RECORDS_CHANGED");
        zone.add("@ MX 10 mail");
        CHECK(look().tags() == "");
    }
    SUBCASE("once it has reached every server") {
        zone.on(1).set("@ MX 20 mail");
        CHECK(change() == "");
        zone.set("@ MX 20 mail");
        CHECK(change() == "10 mail.example.test. -> 20 mail.example.test.");
    }
    SUBCASE("only the policy among the TXT records counts") {
        zone.set_all({R"(@ TXT "v=spf1 " "mx -all")", R"(@ TXT "token")"});
        CHECK(look().tags() == "");
        zone.set(R"(@ TXT "v=spf1 +all")");
        CHECK(change("NM03_SPF_CHANGED") == R"("v=spf1 mx -all" -> "v=spf1 +all")");
    }
    SUBCASE("a time-out is no change, and erases nothing") {
        zone.quirk(quirks::on(RrType::mx, quirks::silent));
        CHECK(change() == "");
        zone.clear_quirks();
        zone.set("@ MX 20 mail");
        CHECK(change() == "10 mail.example.test. -> 20 mail.example.test.");
    }
    SUBCASE("an expectation takes its place") {
        watch_name(world, ".", RrType::mx);
        world.options.names.back().is = {names::parse_value(RrType::mx, "20 mail.example.test")};
        zone.set("@ MX 20 mail");
        CHECK(change() == "");
    }
    SUBCASE("damaged memory counts as none") {
        world.options.memory["Names03"].pop_back();
        zone.set("@ MX 20 mail");
        CHECK(change() == "");
    }
    SUBCASE("a large set is remembered by its digest") {
        for (int index = 0; index < 70; ++index) zone.add("@ MX " + std::to_string(index) + " www");
        CHECK(change().find("-> a large set") != std::string::npos);
        CHECK(world.options.memory["Names03"].size() < 100);
    }
}

TEST_CASE_FIXTURE(Remembering, "Names03 reports a changed address") {
    watch_name(world, "www");
    CHECK(change() == "");
    SUBCASE("and the next change") {
        zone.set("www A 46.0.0.81");
        CHECK(change() == "46.0.0.80 -> 46.0.0.81");
        CHECK(change() == "46.0.0.80 -> 46.0.0.81");
        zone.set("www A 46.0.0.82");
        CHECK(change() == "46.0.0.81 -> 46.0.0.82");
    }
    SUBCASE("after a new serial has spread") {
        zone.on(1).set("www A 46.0.0.81");
        zone.on(1).set_serial(2);
        CHECK(change() == "");
        zone.set("www A 46.0.0.81");
        zone.set_serial(2);
        CHECK(change() == "46.0.0.80 -> 46.0.0.81");
    }
    SUBCASE("and a new CNAME, but not what the other zone does") {
        Zone& cdn = world.add_zone("cdn.test");
        make_www_a_cname(zone, "www.cdn.test.");
        CHECK(change() == "46.0.0.80 -> CNAME www.cdn.test.");
        cdn.set("www A 46.0.0.99");
        CHECK(look(std::chrono::days(1)).tags() == "");
    }
}

TEST_CASE_FIXTURE(Remembering, "Names03 does not flap with answers that vary") {
    watch_name(world, "www");
    const auto address = [](int number) { return "www A 46.0.1." + std::to_string(number); };
    SUBCASE("round robin, with another address in each reply") {
        zone.quirk([turn = std::make_shared<int>()](Exchange& exchange) {
            if (!exchange.asks(RrType::a, "www.example.test")) return;
            exchange.answer({"www.example.test. A 46.0.1." + std::to_string(++*turn % 7)});
        });
        for (int run = 0; run < 12; ++run) CHECK(change() == "");
    }
    SUBCASE("geographic answers, until all of them are replaced") {
        zone.on(2).set(address(2));
        for (int run = 0; run < 9; ++run) CHECK(change() == "");
        zone.set(address(3));
        zone.on(2).set(address(4));
        CHECK(look().tags() == "NM03_RECORDS_CHANGED");
        CHECK(look().tags() == "NM03_RECORDS_CHANGED");
    }
    SUBCASE("all servers rotate together, until the answer is steady again") {
        for (int run = 0; run < 12; ++run) {
            zone.set(address(run % 4));
            const std::string reported = change();
            if (run >= 3) CHECK(reported == "");
        }
        CHECK(look(std::chrono::days(1)).tags() == "");
        zone.set(address(0));
        CHECK(change() == "46.0.1.3 -> 46.0.1.0");
    }
}

}  // namespace zonewarden::testing
