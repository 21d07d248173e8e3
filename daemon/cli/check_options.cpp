#include "daemon/cli/check_options.hpp"

#include <unordered_set>

#include "daemon/cli/terminal.hpp"
#include "daemon/config/input_limits.hpp"
#include "daemon/config/values.hpp"
#include "daemon/config/watched_names.hpp"
#include "daemon/zones/catalog.hpp"
#include "daemon/zones/zone_lists.hpp"
#include "engine/base/text_file.hpp"

namespace zonewarden {
namespace {

ZoneConfigs read_lists(std::vector<ZoneListSource> sources) {
    ZoneLists lists;
    lists.configure(std::move(sources));
    const auto outcome = lists.refresh();
    warn(outcome.warnings);
    if (!outcome.errors.empty()) throw InputError(outcome.errors.front());
    return lists.zones();
}

// `known` is sorted. A zone that is not in it gets null settings.
ZoneConfigs look_up(const Names& names, const ZoneConfigs& known) {
    ZoneConfigs zones;
    for (const Name& name : names) {
        const auto found =
            std::partition_point(known.begin(), known.end(), [&](const ZoneConfig& zone) { return zone.name < name; });
        zones.push_back({name, found != known.end() && found->name == name ? found->settings : nullptr});
    }
    return zones;
}

ZoneConfigs with_defaults(ZoneConfigs zones, const SharedZoneSettings& defaults) {
    for (ZoneConfig& zone : zones) {
        if (zone.settings == nullptr) zone.settings = defaults;
    }
    return zones;
}

}  // namespace

TestSet parse_test_selection(const std::vector<std::string>& expressions, const TestSet& configured,
                             const TestSet& all) {
    const bool relative = expressions.empty() || expressions.front().find_first_of("+-") == 0;
    TestSet tests = relative ? configured : TestSet();
    for (std::string_view rest : expressions) {
        while (!rest.empty()) {
            const bool remove = rest.front() == '-';
            if (rest.find_first_of("+-,") == 0) rest.remove_prefix(1);
            const std::string_view term = rest.substr(0, rest.find_first_of("+-,"));
            rest.remove_prefix(term.size());
            const TestSet named = to_lower(term) == "all" ? all : parse_tests(term, {"--test"});
            tests = remove ? tests - named : tests | named;
        }
    }
    if (tests.empty()) throw InputError(expressions.empty() ? "no test case is enabled" : "--test leaves no test case");
    return tests;
}

CheckOptions::CheckOptions(const CommandLine& line) : line_(line) {
    ConfigArguments arguments = line.config_arguments();
    arguments.zones.clear();
    arguments.zone_lists.clear();
    config_ = load_config(arguments);
    config_.shard = {};
    warn(config_.warnings);

    // --test overrides the profile's list, so the engine enables every test case and run_options() selects.
    configured_tests_ = std::exchange(config_.engine.profile.testcases, TestSet::all());
    parse_test_selection(line.values("test"), configured_tests_);
    if (line.has("level")) level_ = parse_level_name(line.value("level"), {"--level"});
    apply_network_flags();
    read_undelegated_data();
    for (const std::string& text : line.values("name")) names_.push_back(parse_watched_name(text, {"--name"}));
    if (names_.size() > max_watched_names) {
        throw InputError({"--name"}, "there are more than " + std::to_string(max_watched_names) + " names");
    }
}

void CheckOptions::apply_network_flags() {
    Profile& profile = config_.engine.profile;
    profile.ipv4 = (profile.ipv4 || line_.has("ipv4")) && !line_.has("no-ipv4");
    profile.ipv6 = (profile.ipv6 || line_.has("ipv6")) && !line_.has("no-ipv6");
    if (!profile.ipv4 && !profile.ipv6) throw InputError("IPv4 and IPv6 cannot both be off");
    if (line_.has("sourceaddr4")) {
        config_.sockets.source_ipv4 = parse_address_of(line_.value("sourceaddr4"), Family::ipv4, {"--sourceaddr4"});
    }
    if (line_.has("sourceaddr6")) {
        config_.sockets.source_ipv6 = parse_address_of(line_.value("sourceaddr6"), Family::ipv6, {"--sourceaddr6"});
    }
    if (line_.has("allow-local-addresses")) config_.engine.allow_local_addresses = true;
}

void CheckOptions::read_undelegated_data() {
    for (const std::string& text : line_.values("ns")) given_servers_.push_back(parse_server(text, {"--ns"}));
    for (const std::string& text : line_.values("ds")) given_ds_.push_back(parse_ds(text, {"--ds"}));
    sort_unique(given_servers_);
    sort_unique(given_ds_);
}

Names CheckOptions::given_zones() const {
    Names names;
    std::unordered_set<Name> seen;
    const auto add = [&](const Name& name) {
        if (seen.insert(name).second) names.push_back(name);
    };
    for (const std::string& text : line_.operands()) add(parse_domain(text, {}));
    for (const std::string& path : line_.values("zone-list")) {
        const ZoneConfigs listed = read_lists({{.pattern = path, .location = {"--zone-list"}}});
        if (listed.empty()) throw InputError({path}, "the list has no zone");
        for (const ZoneConfig& zone : listed) add(zone.name);
    }
    return names;
}

ZoneConfigs CheckOptions::settings_for(const Names& names) const {
    return with_defaults(look_up(names, watched_zones(config_, read_lists(config_.zone_lists))), config_.defaults);
}

ZoneConfigs CheckOptions::zones(UvClock& clock) const {
    const Names names = given_zones();
    ZoneConfigs known = watched_zones(config_, read_lists(config_.zone_lists));
    for (const CatalogSource& catalog : config_.catalogs) {
        const ZoneConfigs found = look_up(names, known);
        const auto is_known = [](const ZoneConfig& zone) { return zone.settings != nullptr; };
        if (!names.empty() && std::all_of(found.begin(), found.end(), is_known)) break;

        const CatalogFetch fetched = clock.run(fetch_catalog(clock, config_.sockets, catalog));
        if (!fetched.error.empty() && names.empty()) throw InputError(fetched.error);
        if (!fetched.error.empty()) warn({fetched.error});
        for (const Name& member : fetched.members) known.push_back({member, catalog.settings});
        known = watched_zones(config_, std::move(known));
    }
    if (!names.empty()) return with_defaults(look_up(names, known), config_.defaults);
    if (known.empty()) throw InputError("there is no zone to check; write `zonewarden check example.org`");
    return known;
}

RunOptions CheckOptions::run_options(const ZoneSettings& settings) const {
    RunOptions options = settings.run_options(config_.engine.profile);
    // Registration makes HTTPS requests, so it runs only if it is named.
    const TestSet implied = TestSet::all() - TestSet::named("registration");
    options.enabled =
        parse_test_selection(line_.values("test"), (configured_tests_ - settings.skip) & implied, implied);
    options.min_level = std::min(level_, Level::notice);
    if (!given_servers_.empty()) options.given_servers = given_servers_;
    if (!given_ds_.empty()) options.given_ds = given_ds_;
    append(options.names, names_);
    options.record = line_.has("save");
    return options;
}

std::vector<Recording> CheckOptions::recordings() const {
    if (line_.has("save")) throw InputError("--save and --restore cannot be used together");
    const std::string file = line_.value("restore");
    std::vector<Recording> recordings = parse_recordings(read_file(file, max_recording_size), file);

    if (Names wanted = given_zones(); !wanted.empty()) {
        std::unordered_set<Name> missing(wanted.begin(), wanted.end());
        std::erase_if(recordings, [&](const Recording& recording) { return !missing.contains(recording.zone); });
        for (const Recording& recording : recordings) missing.erase(recording.zone);
        for (const Name& name : wanted) {
            if (missing.contains(name)) throw InputError({file}, "there is no recording of " + name.text());
        }
    }
    for (Recording& recording : recordings) {
        RunOptions& options = recording.options;
        options.due = options.due & options.enabled & parse_test_selection(line_.values("test"), TestSet::all());
        if (options.due.empty()) throw InputError({file}, "none of these test cases was run in the recording");
        options.min_level = std::min(level_, Level::notice);
        recording.settings.key_blocklist = config_.engine.key_blocklist;
    }
    return recordings;
}

}  // namespace zonewarden
