#pragma once

#include "daemon/config/zone_settings.hpp"

namespace zonewarden {

// A change to a finding that has been seen, but by too few runs to be confirmed.
struct PendingChange {
    const TestCase* testcase = nullptr;
    const Tag* tag = nullptr;
    std::uint64_t key = 0;
    std::uint64_t fingerprint = 0;  // hash of what the next run must see to agree
    bool clearing = false;
    bool parent_lag = false;  // see ObservedChange
    unsigned runs = 0;        // consecutive runs that differed from the confirmed state in this direction
    unsigned agreeing = 0;    // how many of the latest of those had the same fingerprint
    unsigned rechecks = 0;
    Instant since;
    Instant agreeing_since;
    WallTime first_seen;
    TestSet recheck;  // test cases to run again; if empty, wait for the regular schedule
    Instant recheck_at;
};

// A finding's recent confirmed changes. A state is a hash of the finding's level and servers, and of a cause's health
// and origin.
struct FlapHistory {
    std::uint64_t key = 0;
    Instant ends;                       // when the history expires, unless the finding changes again
    std::vector<std::uint64_t> states;  // entered so far
    std::uint64_t fingerprint = 0;      // the state last seen while flapping
    bool flapping = false;
};

// What the diff must remember about a zone between runs, besides its confirmed findings.
struct DiffState {
    std::vector<PendingChange> pending_changes;
    std::vector<FlapHistory> flap_histories;
    // Sorted hashes of the findings, and of servers within findings, that `ignore` rules removed. If one reappears, its
    // event is attributed to the end of the rule and not to the zone.
    std::vector<std::uint64_t> ignored;
    // Test cases without a confirmed result since the profile or the program's version changed.
    TestSet profile_changed;
    TestSet version_changed;
};

}  // namespace zonewarden
