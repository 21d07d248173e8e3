#include "daemon/findings/plan.hpp"

#include <charconv>

#include "engine/base/stable_hash.hpp"
#include "engine/base/text.hpp"
#include "engine/runner/catalogue.hpp"

namespace zonewarden {
namespace {

StableHash network_digest(const Settings& engine) {
    StableHash hash;
    for (const Family family : families) hash.add(engine.profile.enables(family) ? to_text(family) : "");
    hash.add(engine.profile.retry.attempts).add(static_cast<std::uint64_t>(engine.profile.retry.timeout.count()));
    hash.add(engine.allow_local_addresses ? 1 : 0).add(engine.trust_anchors.size());
    for (const Name& source : engine.profile.asn_sources) hash.add(source.wire());
    return hash;
}

// Adds nothing for a zone without `ns` and `ds`, whose stored digests therefore stay valid.
void add_given_delegation(StableHash& hash, const ZoneSettings& settings) {
    for (const Server& server : settings.ns) hash.add(server.ns.wire()).add(server.address.bytes());
    for (const Ds& ds : settings.ds) hash.add(ds.encode());
}

std::vector<Plan::Group> groups_for(const ZoneSettings& settings, const TestSet& enabled) {
    std::map<Duration, Plan::Group> by_interval;
    for (const TestCase* testcase : catalogue()) {
        if (!enabled.contains(*testcase)) continue;
        const Duration interval = settings.interval_of(*testcase);
        Plan::Group& group = by_interval.try_emplace(interval, Plan::Group{interval}).first->second;
        group.testcases.add(*testcase);
        ++group.size;
    }
    std::vector<Plan::Group> groups;
    groups.reserve(by_interval.size());
    for (const auto& [interval, group] : by_interval) groups.push_back(group);
    if (groups.empty()) groups.push_back({settings.interval});
    return groups;
}

}  // namespace

RuleDigests RuleDigests::parse(std::string_view text) {
    RuleDigests rules{.id = StableHash().add(text).value()};
    rules.version = take_line(text);
    while (!text.empty()) {
        const auto words = words_of(take_line(text));
        if (words.size() != 2) continue;
        std::from_chars(words[1].data(), words[1].data() + words[1].size(), rules.digests[std::string(words[0])]);
    }
    return rules;
}

std::string RuleDigests::text() const {
    std::string lines = version + "\n";
    for (const auto& [testcase, digest] : digests) lines += testcase + " " + std::to_string(digest) + "\n";
    return lines;
}

TestSet RuleDigests::differences(const RuleDigests& earlier) const {
    TestSet different;
    for (const auto& [name, digest] : digests) {
        const auto before = earlier.digests.find(name);
        if (before == earlier.digests.end() || before->second != digest) different = different | TestSet::named(name);
    }
    return different;
}

RuleDigests Planner::rules_for(const ZoneSettings& settings, const TestSet& enabled) const {
    RuleDigests rules{.version = version_};
    StableHash common = network_digest(engine_);
    add_given_delegation(common, settings);
    for (const TestCase* testcase : catalogue()) {
        if (!enabled.contains(*testcase)) continue;
        StableHash hash = common;
        // Hash only whether a tag is reported, not its level: a new level is applied to open findings without a run.
        for (const Tag* tag : testcase->tags) {
            if (effective_level(*testcase, *tag, settings, engine_.profile) >= Level::notice) hash.add(tag->name);
        }
        for (const auto& [key, value] : engine_.profile.thresholds) {
            if (key.first == testcase->id) hash.add(key.second).add(static_cast<std::uint64_t>(value));
        }
        rules.digests.emplace(testcase->id, hash.value());
    }
    rules.id = StableHash().add(rules.text()).value();
    return rules;
}

std::shared_ptr<const Plan> Planner::plan_for(const ZoneSettings& settings) {
    StableHash key;
    key.add(static_cast<std::uint64_t>(settings.interval.count()));
    for (const auto& entry : settings.intervals) key.add(static_cast<std::uint64_t>(entry.second.count()));
    for (const auto& [tag, level] : settings.levels) key.add(tag).add(to_text(level));
    add_given_delegation(key, settings);
    auto& similar = plans_[key.value()];
    for (const auto& [other, plan] : similar) {
        if (other.skip == settings.skip && other.intervals == settings.intervals) return plan;
    }

    Plan plan{.enabled = settings.run_options(engine_.profile).enabled};
    plan.groups = groups_for(settings, plan.enabled);
    const auto smaller = [](const Plan::Group& left, const Plan::Group& right) { return left.size < right.size; };
    plan.largest_group = std::max_element(plan.groups.begin(), plan.groups.end(), smaller)->testcases;
    plan.rules = std::make_shared<const RuleDigests>(rules_for(settings, plan.enabled));
    return similar.emplace_back(settings, std::make_shared<const Plan>(std::move(plan))).second;
}

Level effective_level(const TestCase& testcase, const Tag& tag, const ZoneSettings& settings, const Profile& profile) {
    if (const auto own = settings.levels.find(tag.name); own != settings.levels.end()) return own->second;
    if (const auto module = profile.levels.find(testcase.module()); module != profile.levels.end()) {
        if (const auto given = module->second.find(tag.name); given != module->second.end()) return given->second;
    }
    return tag.level;
}

}  // namespace zonewarden
