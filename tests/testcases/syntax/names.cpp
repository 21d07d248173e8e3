// Syntax01 to 04, 07 and 08.
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {

TEST_CASE_FIXTURE(Example, "Syntax01 to 03 judge the zone's name") {
    const std::initializer_list<std::pair<const char*, std::string>> rows{
        {"a-b--c9.test", ""},
        {"UPPER.test", ""},
        {"xn--bcher-kva.test", ""},
        {"0/25.2.0.192.in-addr.arpa", ""},
        {"a_b.2.0.192.in-addr.arpa", "NON_ALLOWED_CHARS"},
        {"0/25.test", "NON_ALLOWED_CHARS"},
        {"under_score.test", "NON_ALLOWED_CHARS"},
        {"a\\.b.test", "NON_ALLOWED_CHARS"},
        {"-a.-a.test", "INITIAL_HYPHEN"},
        {"a-.test", "TERMINAL_HYPHEN"},
        {"ab--c.test", "DISCOURAGED_DOUBLE_DASH"},
    };
    for (const auto& row : rows) {
        INFO(std::string(row.first));
        CHECK(world.check(world.add_zone(row.first, zone.servers()), "syntax01 syntax02 syntax03").tags() ==
              row.second);
    }
}

TEST_CASE("Syntax04, 07 and 08 judge host names") {
    play("syntax04 syntax07 syntax08",
         {
             {"healthy", "", [](World&, Zone&) {}},
             {"letter case", "", [](World&, Zone& zone) { zone.quirk(quirks::upper_case); }},
             {"NS characters", "NAMESERVER_NON_ALLOWED_CHARS", [](World&, Zone& zone) { zone.add("@ NS n_s"); }},
             {"NS hyphens", "NAMESERVER_DISCOURAGED_DOUBLE_DASH",
              [](World&, Zone& zone) { zone.add("@ NS ns--3.ns--3"); }},
             {"NS address", "NAMESERVER_NUMERIC_TLD",
              [](World&, Zone& zone) { zone.parent().add("example NS 192.0.2.1."); }},
             {"MNAME characters", "MNAME_NON_ALLOWED_CHARS",
              [](World&, Zone& zone) { zone.set("@ SOA n_s a 1 2 3 4 5"); }},
             {"MNAME hyphens", "MNAME_DISCOURAGED_DOUBLE_DASH",
              [](World&, Zone& zone) { zone.set("@ SOA ns--1 a 1 2 3 4 5"); }},
             {"MNAME address", "MNAME_NUMERIC_TLD",
              [](World&, Zone& zone) { zone.set("@ SOA 192.0.2.1. a 1 2 3 4 5"); }},
             {"no MNAME", "", [](World&, Zone& zone) { zone.set("@ SOA . a 1 2 3 4 5"); }},
             {"MX characters", "MX_NON_ALLOWED_CHARS",
              [](World&, Zone& zone) { zone.add_all({"@ MX 20 m_x", "@ MX 30 m_x"}); }},
             {"MX hyphens", "MX_DISCOURAGED_DOUBLE_DASH", [](World&, Zone& zone) { zone.add("@ MX 20 mx--2"); }},
             {"MX address", "MX_NUMERIC_TLD", [](World&, Zone& zone) { zone.add("@ MX 20 192.0.2.1."); }},
             {"null MX", "", [](World&, Zone& zone) { zone.set("@ MX 0 ."); }},
             {"an international MX", "", [](World&, Zone& zone) { zone.set("@ MX 10 xn--bcher-kva"); }},
             {"a failing first server hides nothing", "MNAME_NON_ALLOWED_CHARS MX_NON_ALLOWED_CHARS",
              [](World&, Zone& zone) {
                  zone.set_all({"@ SOA n_s a 1 2 3 4 5", "@ MX 10 m_x"});
                  zone.ns(1).quirk(quirks::rcode(Rcode::servfail));
              }},
         });
}

TEST_CASE_FIXTURE(Example, "Syntax04 to 08 are skipped when the zone's own name is at fault") {
    const Outcome outcome = world.check(world.add_zone("under_score.test"), "syntax");
    CHECK(outcome.tags() == "NON_ALLOWED_CHARS");
    for (const char* id : {"syntax04", "syntax05", "syntax06", "syntax07", "syntax08"}) {
        CHECK(outcome.result(id).completion == Completion::skipped);
    }
}

TEST_CASE_FIXTURE(Example, "Syntax05 to 08 conclude nothing from a time-out") {
    zone.quirk(quirks::silent);
    const Outcome outcome = check("syntax05 syntax06 syntax07 syntax08");
    CHECK(outcome.tags(Level::info) == "");
    for (const char* id : {"syntax05", "syntax06", "syntax07", "syntax08"}) {
        CHECK(outcome.result(id).completion == Completion::skipped);
    }
}

}  // namespace zonewarden::testing
