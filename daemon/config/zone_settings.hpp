#pragma once

#include <map>
#include <memory>

#include "daemon/config/content_source.hpp"
#include "engine/check/settings.hpp"

namespace zonewarden {

struct IgnoreRule {
    bool in_force(WallTime now) const { return !until || now < *until; }
    bool for_all_servers() const { return !ns && address.empty(); }
    // Whether it concerns this server: by name, by address, or by both where both are given.
    bool covers(const Server& server) const;
    bool operator==(const IgnoreRule&) const = default;

    std::string tag;  // as it is declared
    std::optional<Name> ns;
    IpAddress address;
    std::string reason;
    std::optional<WallTime> until;  // the end of the day given, in UTC
};

// What the parent must publish. The lists are sorted; an empty `ds` means that there must be none.
struct ExpectedDelegation {
    bool operator==(const ExpectedDelegation&) const = default;

    std::optional<Names> ns;
    std::optional<std::vector<Ds>> ds;
};

// `defaults`, overridden by a zone's own keys.
struct ZoneSettings {
    Duration interval_of(const TestCase& testcase) const;
    // The enabled test cases, the levels and the expected delegation.
    RunOptions run_options(const Profile& profile) const;
    bool operator==(const ZoneSettings&) const = default;

    Duration interval = std::chrono::minutes(15);
    std::vector<std::pair<TestSet, Duration>> intervals;  // the last entry with a test case applies to it
    unsigned confirm = 2;
    Duration recheck = std::chrono::seconds(30);
    Duration pulse = std::chrono::minutes(1);  // zero turns it off
    LevelOverrides levels;
    std::map<std::string, std::string> labels;  // valid Prometheus names, UTF-8 values
    TestSet skip;                               // includes those that the profile leaves out
    std::vector<IgnoreRule> ignore;
    ExpectedDelegation expect;
    std::optional<ContentSource> content;
    // In place of what the parent publishes, as with `check --ns` and `--ds`. Both are sorted.
    Servers ns;
    std::vector<Ds> ds;
    WatchedNames names;
    bool server_metrics = true;
    std::optional<WallTime> expires;  // of the registration, for when RDAP gives no date
};

// Zones with equal settings share one object. It is never null.
using SharedZoneSettings = std::shared_ptr<const ZoneSettings>;

struct ZoneConfig {
    Name name;
    SharedZoneSettings settings;
};

using ZoneConfigs = std::vector<ZoneConfig>;

}  // namespace zonewarden
