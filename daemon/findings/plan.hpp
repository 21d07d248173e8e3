#pragma once

#include <map>
#include <memory>

#include "daemon/config/zone_settings.hpp"

namespace zonewarden {

// For each test case, a hash of the settings that affect its findings. Comparing two of these tells which events come
// from a change of configuration or release and not from the zone.
struct RuleDigests {
    static RuleDigests parse(std::string_view text);
    std::string text() const;
    // The test cases whose digest differs from that in `earlier`.
    TestSet differences(const RuleDigests& earlier) const;

    std::string version;
    std::map<std::string, std::uint64_t, std::less<>> digests;  // by test case
    std::uint64_t id = 0;                                       // hash of text()
};

// What to run for a zone, and how often. Zones share a plan where they can.
struct Plan {
    struct Group {
        Duration interval;
        TestSet testcases;
        std::size_t size = 0;
    };

    std::vector<Group> groups;  // never empty; the shortest interval comes first
    TestSet enabled;
    TestSet largest_group;  // a run that includes all of these counts as a full run
    std::shared_ptr<const RuleDigests> rules;
};

// Makes the plans of one configuration.
class Planner {
public:
    Planner(const Settings& engine, std::string_view version) : engine_(engine), version_(version) {}

    std::shared_ptr<const Plan> plan_for(const ZoneSettings& settings);

private:
    RuleDigests rules_for(const ZoneSettings& settings, const TestSet& enabled) const;

    const Settings& engine_;
    std::string version_;
    // A cache, keyed by a hash of the intervals and levels. Each plan is stored with the settings it was made for.
    std::map<std::uint64_t, std::vector<std::pair<ZoneSettings, std::shared_ptr<const Plan>>>> plans_;
};

// The zone's own override, else the profile's, else the tag's default.
Level effective_level(const TestCase& testcase, const Tag& tag, const ZoneSettings& settings, const Profile& profile);

}  // namespace zonewarden
