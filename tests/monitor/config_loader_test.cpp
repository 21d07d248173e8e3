// Reloads, and zone lists that change.
#include <atomic>
#include <set>

#include "daemon/service/config_loader.hpp"
#include "engine/base/text.hpp"
#include "tests/monitor/files.hpp"
#include "tests/monitor/rig.hpp"

namespace zonewarden::testing {
namespace {

struct Sources : Scratch {
    Sources() {
        write("zonewarden.yaml", "zones: [own.test]\nzone_lists: [zones.txt]\n");
        write("zones.txt", "a.test\n");
    }

    void write(const std::string& name, const std::string& content) const {
        std::ofstream(folder + "/new") << content;
        std::filesystem::rename(folder + "/new", folder + "/" + name);
    }
    void start(ZoneConfigs earlier = {}) {
        loader.emplace(ConfigArguments{.file = folder + "/zonewarden.yaml", .state_dir = folder}, max_catalog_wait);
        take(loader->start({}, std::move(earlier), [this](const LoadResult& loaded) { take(loaded); }));
    }
    // "ZONE...; bad lines; failing lists"
    bool reaches(const std::string& wanted) {
        return eventually([&] {
            const std::scoped_lock lock(mutex);
            return state == wanted;
        });
    }
    // The reason, if it failed.
    std::string reload() {
        reloaded = false;
        loader->reload();
        REQUIRE(eventually([this] { return reloaded.load(); }));
        return failure;
    }

    void take(const LoadResult& loaded) {
        const std::scoped_lock lock(mutex);
        if (loaded.zones) {
            zones.clear();
            for (const ZoneConfig& each : *loaded.zones) zones.push_back(each.name.text());
        }
        state = joined(
            {joined(zones, " "), std::to_string(loaded.bad_list_lines), std::to_string(loaded.failing_lists)}, "; ");
        states.insert(state);
        if (!loaded.is_reload) return;
        failure = loaded.failure;
        reloaded = true;
    }

    Duration max_catalog_wait = 10min;
    std::mutex mutex;
    std::vector<std::string> zones;
    std::string state;
    std::set<std::string> states;
    std::string failure;
    std::atomic<bool> reloaded = false;
    std::optional<ConfigLoader> loader;
};

}  // namespace

TEST_CASE_FIXTURE(Sources, "a zone list is read again when it changes, and keeps its zones when it goes") {
    start();
    CHECK(reaches("a.test own.test; 0; 0"));
    write("zones.txt", "b.test\nnot..a.name\nc.test\n");
    CHECK(reaches("b.test c.test own.test; 1; 0"));
    std::filesystem::remove(folder + "/zones.txt");
    CHECK(reaches("b.test c.test own.test; 1; 1"));
    CHECK(reload().empty());
    CHECK(reaches("b.test c.test own.test; 1; 1"));
}

TEST_CASE_FIXTURE(Sources, "a changed zone list is not used until a second look finds it the same") {
    start();
    write("zones.txt", "b.test\nnot..a.name\n");
    CHECK(reaches("b.test own.test; 1; 0"));
    loader.reset();
    CHECK(states.contains("a.test own.test; 1; 0"));
}

TEST_CASE_FIXTURE(Sources, "a reload is all or nothing") {
    start();
    write("zonewarden.yaml", "zones: [other.test]\nzone_lists: [missing.txt]\n");
    CHECK(mentions(reload(), "missing.txt"));
    write("zonewarden.yaml", "zones: [other.test]\nalert_log: no/such/folder\n");
    CHECK(mentions(reload(), "cannot open the alert log"));
    write("zonewarden.yaml", "zone: [other.test]\n");
    CHECK(mentions(reload(), "zonewarden.yaml:1"));
    CHECK(reaches("a.test own.test; 0; 0"));

    write("zonewarden.yaml", "zones: [other.test]\n");
    CHECK(reload().empty());
    CHECK(reaches("other.test; 0; 0"));
}

TEST_CASE_FIXTURE(Sources, "a zone list that cannot be read stops the start") {
    std::filesystem::remove(folder + "/zones.txt");
    CHECK_THROWS_WITH_AS(start(), doctest::Contains("zones.txt"), InputError);
}

TEST_CASE_FIXTURE(Sources, "a catalog's members join the other zones") {
    write("zonewarden.yaml", "zones: [own.test]\ncatalogs: [{name: catalog.invalid, primary: 127.0.0.1}]\n");
    start();
    loader->set_catalogs(
        {{Name("catalog.invalid"), {Name("m.test"), Name("own.test")}}, {Name("gone.invalid"), {Name("x.test")}}});
    CHECK(reaches("m.test own.test; 0; 0"));
}

TEST_CASE_FIXTURE(Sources, "no zone is dropped until a new catalog has been read") {
    const std::string moved = "catalogs: [{name: catalog.invalid, primary: 127.0.0.1}]\n";
    SUBCASE("at a reload") {
        start();
        write("zonewarden.yaml", moved);
        CHECK(reload().empty());
    }
    SUBCASE("at a restart") {
        write("zonewarden.yaml", moved);
        start({{Name("a.test")}, {Name("own.test")}});
    }
    CHECK(reaches("a.test own.test; 0; 0"));
    loader->set_catalogs({{Name("catalog.invalid"), {Name("a.test")}}});
    CHECK(reaches("a.test; 0; 0"));
}

TEST_CASE_FIXTURE(Sources, "a catalog that is never read does not keep other zones from being removed") {
    const std::string catalog = "catalogs: [{name: catalog.invalid, primary: 127.0.0.1}]\n";
    SUBCASE("later on") {
        write("zonewarden.yaml", catalog + "zones: [own.test, other.test]\n");
        start();
        write("zonewarden.yaml", catalog + "zones: [own.test]\n");
        CHECK(reload().empty());
    }
    SUBCASE("when it is added") {
        max_catalog_wait = 1ms;
        write("zonewarden.yaml", catalog + "zones: [own.test]\n");
        start({{Name("other.test")}});
    }
    CHECK(reaches("own.test; 0; 0"));
}

}  // namespace zonewarden::testing
