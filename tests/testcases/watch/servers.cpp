#include "tests/testcases/watch/watched.hpp"

namespace zonewarden::testing {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(Watched, "Watch04 warns after refresh and retry, and more loudly near expire") {
    zone.set("@ SOA ns1 hostmaster 4294967295 14400 3600 604800 300");
    look();
    zone.on(1).set_serial(1);
    CHECK(watch_for(4h, 1h) == "");
    wait(61min);
    CHECK(look().servers("W04_SECONDARY_BEHIND") == zone.ns(2).servers());

    zone.ns(1).quirk(quirks::silent);
    CHECK(look().tags() == "W04_SECONDARY_BEHIND");
    zone.ns(1).clear_quirks();
    CHECK(watch_for(108h) == "W04_SECONDARY_BEHIND");
    wait(12h);
    CHECK(look().tags() == "W04_SECONDARY_NEAR_EXPIRY");
    zone.set_serial(1);
    CHECK(look().tags() == "");
}

TEST_CASE_FIXTURE(Watched, "Watch04 lets a busy zone's secondary trail for ever") {
    for (std::uint32_t serial = 10; serial < 300; serial += 10) {
        zone.on(1).set_serial(serial + 1);
        zone.on(2).set_serial(serial);
        CHECK(look().tags() == "");
        wait(12h);
    }
}

TEST_CASE_FIXTURE(Watched, "Watch04 does not compare the serials of independent providers") {
    zone.on(2).set("@ SOA ns2 hostmaster 2026060100 14400 3600 604800 300");
    CHECK(watch_for(std::chrono::days(30), 72h) == "");
}

TEST_CASE_FIXTURE(Watched, "Watch04 notices a serial that goes backwards") {
    zone.set_serial(100);
    look();
    zone.set_serial(200);
    look();
    SUBCASE("for a day") {
        wait(1h);
        zone.set_serial(150);
        CHECK(look().tags() == "W04_SERIAL_WENT_BACKWARDS");
        wait(23h);
        CHECK(look().tags() == "W04_SERIAL_WENT_BACKWARDS");
        wait(1h);
        CHECK(watch_for(24h) == "");
    }
    SUBCASE("until it is fixed") {
        zone.set_serial(99);
        CHECK(look().tags() == "W04_SERIAL_WENT_BACKWARDS");
        zone.set_serial(201);
        CHECK(look().tags() == "");
    }
    SUBCASE("but not an anycast node that is a moment late") {
        zone.set_serial(199);
        CHECK(look().tags() == "");
    }
    SUBCASE("nor a step across the wrap") {
        for (const std::uint32_t serial : {0x7FFFFFFFU, 0xF0000000U, 5U}) {
            wait(1h);
            zone.set_serial(serial);
            CHECK(look().tags() == "");
        }
    }
}

TEST_CASE_FIXTURE(Watched, "Watch06 compares a server that returns with the others") {
    look();
    zone.ns(2).quirk(quirks::rcode(Rcode::refused));
    SUBCASE("other data after long") {
        CHECK(watch_for(48h) == "");
        zone.ns(2).clear_quirks();
        zone.on(2).set("@ MX 10 mail.intruder.test.");
        const Outcome outcome = look();
        CHECK(outcome.servers("W06_LAME_SERVER_RETURNED_CHANGED") == zone.ns(2).servers());
        CHECK(outcome.arg("W06_LAME_SERVER_RETURNED_CHANGED", "rrtypes") == "MX | MX");
        wait(23h);
        CHECK(look().tags() == "W06_LAME_SERVER_RETURNED_CHANGED");
    }
    SUBCASE("other data after a short while") {
        watch_for(12h);
        zone.ns(2).clear_quirks();
        zone.on(2).set("@ MX 10 mail.intruder.test.");
        CHECK(watch_for(48h) == "");
    }
    SUBCASE("the data that the others have by now") {
        watch_for(48h);
        zone.ns(2).clear_quirks();
        zone.set("@ MX 10 new");
        CHECK(look().tags() == "");
    }
}

TEST_CASE_FIXTURE(Watched, "Watch06 remembers the data of a zone whose servers were all lame") {
    std::string_view expected = "W06_LAME_SERVER_RETURNED";
    SUBCASE("if it ever saw them work") {
        look();
        expected = "W06_LAME_SERVER_RETURNED_CHANGED";
    }
    SUBCASE("and otherwise says so") {}
    zone.quirk(quirks::rcode(Rcode::refused));
    CHECK(watch_for(48h) == "");
    zone.clear_quirks();
    // A server that only the intruder's zone names is no witness.
    zone.add_child_ns(world.add_server("intruder.example.test"));
    CHECK(look().tags() == std::string(expected));
    CHECK(look().tags() == std::string(expected));
}

}  // namespace zonewarden::testing
