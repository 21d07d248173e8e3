#include "engine/runner/engine.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {

TEST_CASE_FIXTURE(Example, "What concerns a server and not a zone is asked once for all its zones") {
    const Zone& second = world.add_zone("second.test", zone.servers());
    Engine engine(world.clock, world.network, world.settings);
    world.network.keeps_log = true;
    const auto questions_about_servers = [&](const Zone& checked) {
        world.network.log.clear();
        const Outcome outcome(world.clock.run(engine.check(checked.name(), world.options)));
        CHECK(outcome.has("NO_RECURSOR"));
        CHECK(outcome.has("NAMESERVER_IP_PTR_MATCH"));
        CHECK(outcome.has("IPV4_DIFFERENT_ASN"));
        return std::count_if(world.network.log.begin(), world.network.log.end(), [&](const SentQuery& sent) {
            const Name& name = sent.query.question.value().name;
            if (name.is_within(world.reverse_zone().name()) || name.is_within(world.as_zone().name())) return true;
            return sent.server == zone.ns(1).ipv4() && !name.is_within(Name("test"));
        });
    };
    CHECK(questions_about_servers(zone) >= 14);
    CHECK(questions_about_servers(second) == 0);
}

}  // namespace zonewarden::testing
