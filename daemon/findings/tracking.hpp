#pragma once

#include "daemon/config/zone_settings.hpp"

namespace zonewarden {

// A change to one finding that too few runs have seen.
struct Candidate {
    const TestCase* testcase = nullptr;
    const Tag* tag = nullptr;
    std::uint64_t key = 0;
    std::uint64_t observation = 0;  // what the next run must see to agree
    bool clearing = false;
    unsigned runs = 0;      // in a row that differed from the confirmed state in this direction
    unsigned agreeing = 0;  // the last of those, that made the same observation
    unsigned rechecks = 0;
    Instant since;
    Instant agreeing_since;
    WallTime first_seen;
    TestSet recheck;  // empty: wait for the schedule
    Instant recheck_at;
};

// A finding's confirmed changes that followed each other closely.
struct FlapHistory {
    std::uint64_t key = 0;
    Instant ends;                       // unless there is another change
    std::vector<std::uint64_t> states;  // entered so far
    std::uint64_t observation = 0;      // the last one, while it flaps
    bool flapping = false;
};

// What the diff knows of a zone besides its confirmed findings.
struct Tracking {
    std::vector<Candidate> candidates;
    std::vector<FlapHistory> flap_histories;
    // A sorted hash for each finding, or server in a finding, that `ignore` took out. If one comes back, that is why.
    std::vector<std::uint64_t> hidden;
    // The test cases that have not had their say since the profile or the program changed.
    TestSet new_profile;
    TestSet new_version;
};

}  // namespace zonewarden
