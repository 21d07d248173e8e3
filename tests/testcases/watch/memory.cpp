#include "tests/testcases/watch/watched.hpp"

namespace zonewarden::testing {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(Watched, "Observations are small, and are not rewritten while nothing changes") {
    zone.sign();
    CHECK(watch_for(std::chrono::days(65), 48h) == "");
    writes = 0;
    CHECK(watch_for(2h, 15min) == "");
    CHECK(writes == 0);

    std::size_t size = 0;
    for (const auto& [testcase, bytes] : world.options.memory) size += bytes.size();
    CHECK(size < 600);
}

TEST_CASE_FIXTURE(Watched, "Observations that cannot be read count as no history") {
    zone.sign();
    zone.set_serial(10);
    look();
    const auto intact = world.options.memory;
    zone.sign({.keys = {ksk(13, 1), zsk(13, 1)}});
    zone.set_serial(5);
    REQUIRE(look().tags() != "");

    const std::vector<void (*)(Bytes&)> damages{
        [](Bytes& bytes) { bytes.front() = '\x7f'; },
        [](Bytes& bytes) { bytes.pop_back(); },
        [](Bytes& bytes) { bytes.push_back('x'); },
        [](Bytes& bytes) { bytes.replace(1, Bytes::npos, 3, '\xff'); },
    };
    for (const auto damage : damages) {
        world.options.memory = intact;
        for (auto& [testcase, bytes] : world.options.memory) damage(bytes);
        CHECK(look().tags() == "");
    }
}

TEST_CASE_FIXTURE(Watched, "A time-out changes no observation of the delegation, the keys or the serials") {
    zone.sign();
    look();
    auto before = world.options.memory;
    SUBCASE("of the zone") { zone.quirk(quirks::silent); }
    SUBCASE("of one server") { zone.ns(1).quirk(quirks::silent); }
    SUBCASE("of the parent") { zone.parent().quirk(quirks::silent); }
    SUBCASE("about the DS set") { zone.parent().quirk(quirks::on(RrType::ds, quirks::silent)); }
    CHECK(look().tags() == "");
    for (const char* id : {"Watch01", "Watch02", "Watch04"}) CHECK(world.options.memory[id] == before[id]);
    CHECK(world.options.memory["Watch03"].size() == before["Watch03"].size());
}

TEST_CASE_FIXTURE(Example, "Watch asks a healthy zone nothing that the other modules do not") {
    SUBCASE("unsigned") {}
    SUBCASE("signed") { zone.sign(); }
    const std::size_t with_watch = check().report().queries;
    world.settings.profile.testcases = TestSet::all() - TestSet::named("watch");
    CHECK(check().report().queries == with_watch);
}

}  // namespace zonewarden::testing
