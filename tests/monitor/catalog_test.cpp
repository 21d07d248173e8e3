#include "daemon/zones/catalog_follower.hpp"
#include "tests/monitor/rig.hpp"

namespace zonewarden::testing {

TEST_CASE("a catalog that fails keeps its last good members, also from before a restart") {
    VirtualClock clock;
    const Name catalog("catalog.invalid");
    CatalogMembers members{{catalog, {Name("old.test")}}};
    CatalogFetch next{.error = "refused"};
    std::size_t changes = 0;
    CatalogFollower follower(
        clock, members, [&next](const CatalogSource& /*source*/) -> Task<CatalogFetch> { co_return next; },
        [&](const CatalogMembers& now) {
            members = now;
            ++changes;
        });
    follower.follow({{.name = catalog, .refresh = 5min}});
    clock.run_for(1h);
    CHECK(follower.failing() == 1);
    CHECK(changes == 0);

    next = {.members = {Name("new.test")}};
    clock.run_for(1min);
    CHECK(members.at(catalog) == next.members);
    clock.run_for(1h);
    CHECK(follower.failing() == 0);
    CHECK(changes == 1);

    follower.follow({});
    CHECK(changes == 1);

    next = {};
    follower.follow({{.name = catalog, .refresh = 5min}});
    clock.run_for(1min);
    CHECK_MESSAGE(members.at(catalog).empty(), "a new catalog that is empty has been read too");
}

}  // namespace zonewarden::testing
