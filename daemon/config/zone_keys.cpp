#include "daemon/config/zone_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/config/values.hpp"
#include "daemon/config/watched_names.hpp"
#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

constexpr std::int64_t max_confirm = 100;

void check_entry_count(const yaml::Node& node, std::size_t count) {
    if (count <= max_entries_per_zone) return;
    node.fail(fmt::format("{} is over the limit of {} entries", in_quotes(node.key()), max_entries_per_zone));
}

// A test case overrides its module, in whichever order they are written.
void read_intervals(const yaml::Node& section, ZoneSettings& settings) {
    const auto entries = section.entries();
    check_entry_count(section, entries.size());
    for (const bool testcases : {false, true}) {
        for (const yaml::Node& node : entries) {
            const TestSet tests = parse_tests(node.key(), node.location());
            if (is_digit(node.key().back()) == testcases)
                settings.intervals.emplace_back(tests, node.as(parse_duration));
        }
    }
}

void read_labels(const yaml::Node& section, ZoneSettings& settings) {
    static const auto taken =
        words_of("zone testcase tag severity job instance alertname alertstate vantage shard le quantile");
    for (const yaml::Node& node : section.entries()) {
        const std::string_view name = node.key();
        const auto allowed = [](char octet) { return is_letter(octet) || is_digit(octet) || octet == '_'; };
        if (name.empty() || is_digit(name.front()) || !std::all_of(name.begin(), name.end(), allowed)) {
            node.fail(in_quotes(name) + " cannot name a label; use letters, digits and _, and no digit first");
        }
        if (name.starts_with("__") || contains(taken, name)) {
            node.fail("the label " + in_quotes(name) + " is taken by zonewarden or Prometheus; choose another name");
        }
        if (!is_utf8(node.text())) node.fail("the value of " + in_quotes(name) + " is not valid Unicode");
        // Prometheus treats an empty label as absent, so an empty value removes a default label.
        settings.labels.erase(std::string(name));
        if (!node.text().empty()) settings.labels.emplace(name, node.text());
        check_entry_count(section, settings.labels.size());
    }
}

IgnoreRule read_ignore_rule(const yaml::Node& item) {
    if (item.kind() == yaml::Kind::scalar) return {.tag = std::string(item.as(parse_tag))};
    const yaml::Fields fields(item, {"tag", "server", "reason", "until"});
    IgnoreRule rule{.tag = std::string(fields.required("tag").as(parse_tag))};
    if (const auto* node = fields.find("server")) {
        if (const auto address = IpAddress::parse(node->text())) {
            rule.address = *address;
        } else {
            const Server server = node->as(parse_server);
            rule.ns = server.ns;
            rule.address = server.address;
        }
    }
    if (const auto* node = fields.find("reason")) rule.reason = node->text();
    if (const auto* node = fields.find("until")) rule.until = node->as(parse_end_time);
    return rule;
}

template <class Parser>
auto read_sorted_set(const yaml::Node& list, Parser parser) {
    std::vector<decltype(list.as(parser))> values;
    for (const yaml::Node& item : list.items()) values.push_back(item.as(parser));
    check_entry_count(list, values.size());
    sort_unique(values);
    return values;
}

void read_expectation(const yaml::Node& section, ExpectedDelegation& expect) {
    const yaml::Fields fields(section, {"ns", "ds"});
    if (const auto* node = fields.find("ns")) {
        expect.ns = read_sorted_set(*node, parse_domain);
        if (expect.ns->empty()) node->fail("\"ns\" needs at least one name server");
    }
    if (const auto* node = fields.find("ds")) {
        if (node->kind() == yaml::Kind::null) node->fail("\"ds\" needs a list; write [] to expect no DS record");
        expect.ds = read_sorted_set(*node, parse_ds);
    }
}

void read_registration(const yaml::Fields& fields, ZoneSettings& settings) {
    if (const auto* node = fields.find("registration")) {
        const TestSet testcases = TestSet::named("registration");
        settings.skip = node->as(parse_boolean) ? settings.skip - testcases : settings.skip | testcases;
    }
    if (const auto* node = fields.find("expires")) {
        // A registration may lapse at any hour of its last day, so a date alone means the start of that day.
        const bool has_time = node->text().find(':') != std::string_view::npos;
        settings.expires = node->as(parse_end_time) - std::chrono::days(has_time ? 0 : 1);
    }
}

// The text that is hashed. It covers every field, as settings that collide are compared one by one.
std::string fingerprint_of(const ZoneSettings& settings) {
    std::string text = fmt::format("{} {} {} {} {}", settings.interval.count(), settings.pulse.count(),
                                   settings.confirm, settings.recheck.count(), settings.server_metrics);
    const auto add_tests = [&text](const TestSet& tests) {
        static_assert(std::has_unique_object_representations_v<TestSet>);
        text.append(reinterpret_cast<const char*>(&tests), sizeof tests);
    };
    add_tests(settings.skip);
    if (settings.expires) text += to_text(*settings.expires);
    for (const auto& [tests, interval] : settings.intervals) {
        add_tests(tests);
        text += std::to_string(interval.count());
    }
    for (const auto& [tag, level] : settings.levels) text.append(tag).append(to_text(level));
    for (const auto& [name, value] : settings.labels) text.append(name).append("=").append(value).append(",");
    for (const IgnoreRule& rule : settings.ignore) {
        text.append(rule.tag).append(rule.ns.value_or(Name()).wire()).append(rule.address.bytes()).append(rule.reason);
        if (rule.until) text += std::to_string(rule.until->time_since_epoch().count());
    }
    for (const WatchedName& watched : settings.names) {
        text.append(watched.name.wire()).append(to_text(watched.type));
        for (const Bytes& value : watched.is) text += value;
        for (const Bytes& value : watched.has) text += value;
        for (const Prefix& range : watched.within) text += range.text();
    }
    if (const auto& content = settings.content) {
        text.append(content->file).append(content->primary.bytes()).append(std::to_string(content->primary_port));
        if (content->key) text += content->key->name.wire();
    }
    for (const Name& name : settings.expect.ns.value_or(Names())) text += name.wire();
    for (const Ds& ds : settings.expect.ds.value_or(std::vector<Ds>())) text += ds.encode();
    for (const Server& server : settings.ns) text.append(server.ns.wire()).append(server.address.bytes());
    for (const Ds& ds : settings.ds) text += ds.encode();
    return text;
}

}  // namespace

std::vector<std::string_view> with_zone_keys(std::vector<std::string_view> own) {
    own.insert(own.end(), {"interval", "intervals", "confirm", "recheck", "pulse", "levels", "labels", "skip", "ignore",
                           "expect", "ns", "ds", "names", "server_metrics", "registration", "expires"});
    own.emplace_back("content");  // it names files, so it is read with the top-level keys
    return own;
}

ZoneSettings read_zone_keys(const yaml::Fields& fields, ZoneSettings base) {
    ZoneSettings settings = std::move(base);
    if (const auto* node = fields.find("interval")) settings.interval = node->as(parse_duration);
    if (const auto* node = fields.find("intervals")) read_intervals(*node, settings);
    if (const auto* node = fields.find("confirm"))
        settings.confirm = static_cast<unsigned>(node->number(1, max_confirm));
    if (const auto* node = fields.find("recheck")) settings.recheck = node->as(parse_duration);
    if (const auto* node = fields.find("pulse")) settings.pulse = node->as(parse_duration_or_zero);
    if (const auto* node = fields.find("levels")) {
        for (const yaml::Node& entry : node->entries()) {
            settings.levels[std::string(parse_tag(entry.key(), entry.location()))] = entry.as(parse_level_name);
        }
    }
    if (const auto* node = fields.find("labels")) read_labels(*node, settings);
    read_registration(fields, settings);
    if (const auto* node = fields.find("skip")) {
        for (const yaml::Node& item : node->items()) settings.skip = settings.skip | item.as(parse_tests);
        if (settings.skip == TestSet::all()) node->fail("\"skip\" leaves no test case to run");
    }
    if (const auto* node = fields.find("ignore")) {
        for (const yaml::Node& item : node->items()) settings.ignore.push_back(read_ignore_rule(item));
        check_entry_count(*node, settings.ignore.size());
    }
    if (const auto* node = fields.find("expect")) read_expectation(*node, settings.expect);
    if (const auto* node = fields.find("ns")) settings.ns = read_sorted_set(*node, parse_server);
    if (const auto* node = fields.find("ds")) settings.ds = read_sorted_set(*node, parse_ds);
    if (const auto* node = fields.find("names")) read_watched_names(*node, settings.names);
    if (const auto* node = fields.find("server_metrics")) settings.server_metrics = node->as(parse_boolean);
    return settings;
}

SharedZoneSettings SettingsPool::share(ZoneSettings settings) {
    constexpr std::size_t bytes_per_entry = 100;
    const std::string fingerprint = fingerprint_of(settings);
    const std::size_t hash = std::hash<std::string>()(fingerprint);
    for (auto [known, end] = by_hash_.equal_range(hash); known != end; ++known) {
        if (*known->second == settings) return known->second;
    }
    bytes_ += sizeof settings + fingerprint.size() +
              bytes_per_entry * (settings.levels.size() + settings.labels.size() + settings.ignore.size());
    return by_hash_.emplace(hash, std::make_shared<const ZoneSettings>(std::move(settings)))->second;
}

}  // namespace zonewarden
