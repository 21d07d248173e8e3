#pragma once

#include "engine/testcases/health/summary.hpp"
#include "tests/testcases/dnssec/styles.hpp"

namespace zonewarden::testing {

// The health and then the causes, without their prefix: "down SERVER_LAME SERVER_SILENT".
inline std::string verdict_of(const Outcome& outcome) {
    std::vector<std::string> causes;
    for (const Finding& cause : health01::causes_in(outcome.report())) causes.emplace_back(cause.tag->name.substr(4));
    std::sort(causes.begin(), causes.end());
    std::string text(to_text(health01::health_in(outcome.report())));
    for (const std::string& cause : causes) text += " " + cause;
    return text;
}

// Like play(), on a zone that starts signed. Each scenario's `tags` are its verdict_of().
inline void play_health(std::initializer_list<Scenario> scenarios) {
    for (const Scenario& scenario : scenarios) {
        Example example;
        example.zone.sign();
        scenario.damage(example.world, example.zone);
        const Outcome outcome = example.check("basic health");
        INFO("scenario: ", std::string(scenario.name), outcome.text());
        CHECK(verdict_of(outcome) == std::string(scenario.tags));
    }
}

inline void make_www_a_cname(Zone& zone, const std::string& target) {
    zone.remove("www");
    zone.add("www CNAME " + target);
}

inline void watch_name(World& world, std::string_view name, RrType type = RrType::a) {
    world.options.names.push_back({.name = Name(name), .relative = true, .type = type});
}

}  // namespace zonewarden::testing
