// The format is described in docs/commands.md. A change that an older reader would misread needs a new number.
#include "engine/runner/recording.hpp"

#include <fmt/core.h>

#include <ctime>
#include <nlohmann/json.hpp>

#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"
#include "engine/base/version.hpp"
#include "engine/rdap/serialization.hpp"
#include "engine/runner/catalogue.hpp"

namespace zonewarden::recording_format {
namespace {

using Json = nlohmann::json;

constexpr int current = 1;
constexpr std::string_view marker = "zonewarden_recording";
constexpr int max_depth = 8;
constexpr std::size_t max_values = 2'000'000;

template <class Items, class Convert>
Json list_of(const Items& items, Convert convert) {
    Json list = Json::array();
    for (const auto& item : items) list.push_back(convert(item));
    return list;
}

std::int64_t microseconds(Duration duration) { return duration / std::chrono::microseconds(1); }

Json write_names(const Names& names) {
    return list_of(names, [](const Name& name) { return name.text(); });
}

Json write_servers(const Servers& servers) {
    return list_of(servers, [](const Server& server) {
        return Json::array({server.ns.text(), server.address.empty() ? "" : server.address.text()});
    });
}

Json write_ds(const std::vector<Ds>& records) {
    return list_of(records, [](const Ds& ds) { return to_hex(ds.encode()); });
}

// By name, since positions in the catalogue differ between releases.
Json write_tests(const TestSet& tests) {
    Json list = Json::array();
    for (const TestCase* testcase : catalogue()) {
        if (tests.contains(*testcase)) list.push_back(testcase->id);
    }
    return list;
}

Json write_levels(const LevelOverrides& levels) {
    Json object = Json::object();
    for (const auto& [tag, level] : levels) object[tag] = to_text(level);
    return object;
}

Json write_settings(const Settings& settings) {
    const Profile& profile = settings.profile;
    Json json;
    json["root"] = write_servers(settings.root);
    json["trust_anchors"] = write_ds(settings.trust_anchors);
    json["allow_local_addresses"] = settings.allow_local_addresses;
    json["ipv4"] = profile.ipv4;
    json["ipv6"] = profile.ipv6;
    json["asn_sources"] = write_names(profile.asn_sources);
    json["levels"] = Json::object();
    for (const auto& [module, levels] : profile.levels) json["levels"][module] = write_levels(levels);
    json["thresholds"] = list_of(profile.thresholds, [](const auto& entry) {
        return Json::array({entry.first.first, entry.first.second, entry.second});
    });
    return json;
}

Json write_watched(const WatchedName& watched, const Name& zone) {
    Json json{{"name", watched.name_in(zone).text()}, {"type", static_cast<int>(watched.type)}};
    if (!watched.is.empty()) json["is"] = list_of(watched.is, to_hex);
    if (!watched.has.empty()) json["has"] = list_of(watched.has, to_hex);
    if (!watched.within.empty()) {
        json["within"] = list_of(watched.within, [](const Prefix& range) { return range.text(); });
    }
    return json;
}

Json write_options(const Report& report, const RunOptions& options, const Profile& profile) {
    Json json;
    if (report.missed_deadline) json["missed_deadline_us"] = microseconds(*report.missed_deadline);
    json["enabled"] = write_tests(options.enabled & profile.testcases);
    if ((options.enabled & options.due) != options.enabled) json["due"] = write_tests(options.due);
    json["levels"] = write_levels(options.levels);
    json["given_servers"] = write_servers(options.given_servers);
    json["given_ds"] = write_ds(options.given_ds);
    if (options.expected_ns) json["expected_ns"] = write_names(*options.expected_ns);
    if (options.expected_ds) json["expected_ds"] = write_ds(*options.expected_ds);
    for (const WatchedName& watched : options.names) json["names"].push_back(write_watched(watched, report.zone));
    if (options.registration) json["registration"] = Json::parse(rdap::serialize(*options.registration));
    json["blind"] = options.blind;
    if (contains(options.tcp_blocked, true)) json["tcp_blocked"] = options.tcp_blocked;
    json["memory"] = Json::object();
    for (const auto& [testcase, memory] : options.memory) json["memory"][testcase] = to_hex(memory);
    return json;
}

Json write_exchange(const RecordedExchange& exchange) {
    const Query& query = exchange.query;
    Json json;
    json["server"] = exchange.server.text();
    json["question"] = query.name.text() + " " + to_text(query.type);
    json["query"] = to_hex(query.encode());
    if (query.protocol == Protocol::tcp) json["tcp"] = true;
    if (query.keep_truncated) json["keep_truncated"] = true;
    if (!query.spelling.empty()) json["spelling"] = to_hex(query.spelling);
    if (!exchange.reply) return json;
    const Reply& reply = *exchange.reply;
    json["reply"] = to_hex(reply.wire);
    json["round_trip_us"] = microseconds(exchange.round_trip);
    if (reply.protocol == Protocol::tcp) json["reply_tcp"] = true;
    if (!reply.stray_source.empty()) json["source"] = reply.stray_source.text();
    return json;
}

template <class T>
T required(std::optional<T> value, std::string_view what) {
    if (!value) throw std::invalid_argument(fmt::format("bad {}", what));
    return std::move(*value);
}

std::string read_text(const Json& json) { return json.get<std::string>(); }
Name read_name(const Json& json) { return required(Name::parse(read_text(json)), "name"); }
IpAddress read_address(const Json& json) { return required(IpAddress::parse(read_text(json)), "address"); }
Bytes read_hex(const Json& json) { return required(from_hex(read_text(json)), "hexadecimal data"); }
Ds read_ds(const Json& json) { return required(Ds::decode(read_hex(json)), "DS record"); }
Message read_message(BytesView wire) { return required(Message::parse(wire), "DNS message"); }

std::int64_t read_number(const Json& json, std::int64_t most) {
    if (!json.is_number_unsigned() || json.get<std::uint64_t>() > static_cast<std::uint64_t>(most)) {
        throw std::invalid_argument("bad number");
    }
    return json.get<std::int64_t>();
}

WallTime read_time(const Json& json) {
    std::tm fields{};
    if (::strptime(read_text(json).c_str(), "%FT%TZ", &fields) == nullptr) throw std::invalid_argument("bad time");
    return WallTime(std::chrono::seconds(::timegm(&fields)));
}

Server read_server(const Json& json) {
    return {read_name(json.at(0)), read_text(json.at(1)).empty() ? IpAddress() : read_address(json.at(1))};
}

template <class Read>
auto read_list(const Json& list, Read read) {
    std::vector<decltype(read(list))> items;
    for (const Json& item : list.get_ref<const Json::array_t&>()) items.push_back(read(item));
    return items;
}

template <class Read>
auto read_set(const Json& list, Read read) {
    auto items = read_list(list, read);
    sort_unique(items);
    return items;
}

// A test case that this release lacks is skipped.
TestSet read_tests(const Json& list) {
    TestSet tests;
    for (const std::string& id : read_list(list, read_text)) tests = tests | TestSet::named(id);
    return tests;
}

const Json::object_t& members_of(const Json& json) { return json.get_ref<const Json::object_t&>(); }

LevelOverrides read_levels(const Json& object) {
    LevelOverrides levels;
    for (const auto& [tag, level] : members_of(object)) levels[tag] = required(parse_level(read_text(level)), "level");
    return levels;
}

Settings read_settings(const Json& json) {
    Settings settings;
    settings.root = read_set(json.at("root"), read_server);
    settings.trust_anchors = read_list(json.at("trust_anchors"), read_ds);
    settings.allow_local_addresses = json.at("allow_local_addresses").get<bool>();
    Profile& profile = settings.profile;
    profile.ipv4 = json.at("ipv4").get<bool>();
    profile.ipv6 = json.at("ipv6").get<bool>();
    profile.asn_sources = read_list(json.at("asn_sources"), read_name);
    for (const auto& [module, levels] : members_of(json.at("levels"))) profile.levels[module] = read_levels(levels);
    for (const Json& entry : json.at("thresholds")) {
        profile.thresholds[{read_text(entry.at(0)), read_text(entry.at(1))}] = read_number(entry.at(2), UINT32_MAX);
    }
    return settings;
}

Prefix read_prefix(const Json& json) { return required(Prefix::parse(read_text(json)), "address range"); }

WatchedName read_watched(const Json& json) {
    return {.name = read_name(json.at("name")),
            .type = static_cast<RrType>(read_number(json.at("type"), UINT16_MAX)),
            .is = read_set(json.value("is", Json::array()), read_hex),
            .has = read_set(json.value("has", Json::array()), read_hex),
            .within = read_set(json.value("within", Json::array()), read_prefix)};
}

RunOptions read_options(const Json& json) {
    RunOptions options;
    options.enabled = read_tests(json.at("enabled"));
    if (json.contains("due")) options.due = read_tests(json.at("due"));
    if (json.contains("missed_deadline_us")) {
        constexpr std::int64_t longest = std::chrono::microseconds(std::chrono::years(100)).count();
        options.replay_deadline = std::chrono::microseconds(read_number(json.at("missed_deadline_us"), longest));
    }
    options.levels = read_levels(json.at("levels"));
    options.given_servers = read_set(json.at("given_servers"), read_server);
    options.given_ds = read_list(json.at("given_ds"), read_ds);
    if (json.contains("expected_ns")) options.expected_ns = read_set(json.at("expected_ns"), read_name);
    if (json.contains("expected_ds")) options.expected_ds = read_set(json.at("expected_ds"), read_ds);
    if (json.contains("names")) options.names = read_list(json.at("names"), read_watched);
    if (json.contains("registration")) {
        options.registration = std::make_shared<const rdap::Registration>(
            required(rdap::deserialize(json.at("registration").dump()), "registration"));
    }
    options.blind = {json.at("blind").at(0).get<bool>(), json.at("blind").at(1).get<bool>()};
    if (json.contains("tcp_blocked")) {
        options.tcp_blocked = {json.at("tcp_blocked").at(0).get<bool>(), json.at("tcp_blocked").at(1).get<bool>()};
    }
    for (const auto& [testcase, memory] : members_of(json.at("memory"))) options.memory[testcase] = read_hex(memory);
    return options;
}

Query read_query(const Json& json) {
    const Message message = read_message(read_hex(json.at("query")));
    const Question question = required(message.question, "query");
    Query query(question.name, question.type, question.rrclass);
    query.recursion_desired = message.rd;
    query.edns = message.edns;
    query.protocol = json.value("tcp", false) ? Protocol::tcp : Protocol::udp;
    query.keep_truncated = json.value("keep_truncated", false);
    if (json.contains("spelling")) query.spelling = read_hex(json.at("spelling"));
    return query;
}

RecordedExchange read_exchange(const Json& json) {
    RecordedExchange exchange{read_address(json.at("server")), read_query(json)};
    if (!json.contains("reply")) return exchange;
    const Bytes wire = read_hex(json.at("reply"));
    const IpAddress source = json.contains("source") ? read_address(json.at("source")) : exchange.server;
    exchange.reply =
        std::make_shared<const Reply>(Reply{read_message(wire), wire, source == exchange.server ? IpAddress() : source,
                                            json.value("reply_tcp", false) ? Protocol::tcp : Protocol::udp});
    exchange.round_trip = std::chrono::microseconds(read_number(json.at("round_trip_us"), UINT32_MAX));
    return exchange;
}

// Runs before parsing, because the JSON tree takes many times the memory of the text.
void check_limits(std::string_view line, const SourceLocation& location) {
    int depth = 0;
    std::size_t values = 0;
    bool in_string = false;
    for (std::size_t at = 0; at < line.size(); ++at) {
        const char octet = line[at];
        if (octet == '\\') ++at;
        if (octet == '"') in_string = !in_string;
        if (in_string) continue;
        if (octet == '[' || octet == '{') ++depth;
        if (octet == ']' || octet == '}') --depth;
        if (octet == ',' || octet == '[' || octet == '{') ++values;
        if (depth > max_depth || values > max_values) {
            throw InputError(location, fmt::format("the recording is over the limit of {} levels or {} values",
                                                   max_depth, max_values));
        }
    }
}

Recording read_recording(std::string_view line, const SourceLocation& location) {
    if (line.find(marker) == std::string_view::npos) {
        throw InputError(location, "this is not a recording from `zonewarden check --save` or the status page");
    }
    check_limits(line, location);
    const Json json = Json::parse(line, nullptr, false);
    if (!json.is_object()) throw InputError(location, "the recording is cut short or damaged");
    if (const auto format = read_number(json.at(marker), INT32_MAX); format != current) {
        throw InputError(location, fmt::format("the recording has format {}, and this release reads format {}; upgrade "
                                               "zonewarden",
                                               format, current));
    }
    return {.zone = read_name(json.at("zone")),
            .time = read_time(json.at("time")),
            .settings = read_settings(json.at("settings")),
            .options = read_options(json.at("options")),
            .port = static_cast<std::uint16_t>(read_number(json.at("port"), UINT16_MAX)),
            .exchanges = read_list(json.at("exchanges"), read_exchange)};
}

}  // namespace
}  // namespace zonewarden::recording_format

namespace zonewarden {

RunOptions Recording::replay_options() const {
    RunOptions replay = options;
    replay.replay = &exchanges;
    replay.replay_time = time;
    return replay;
}

std::string serialize_recording(const Report& report, const Settings& settings, const RunOptions& options,
                                std::uint16_t port) {
    using namespace recording_format;
    // The marker comes first, so that a truncated file is still recognised as a recording.
    return fmt::format(
        R"({{"{}":{},"program":"{}","zone":{},"time":"{}","port":{},"settings":{},"options":{},"exchanges":{}}})"
        "\n",
        marker, current, program_version, Json(report.zone.text()).dump(), to_text(report.started), port,
        write_settings(settings).dump(), write_options(report, options, settings.profile).dump(),
        list_of(report.exchanges, write_exchange).dump());
}

std::vector<Recording> parse_recordings(BytesView content, const std::string& file) {
    Warnings ignored;
    const std::string decoded = decode_text(content, file, ignored);
    std::vector<Recording> recordings;
    SourceLocation location{file};
    for (std::string_view text = decoded; !text.empty();) {
        const std::string_view line = trimmed(take_line(text));
        ++location.line;
        try {
            if (!line.empty()) recordings.push_back(recording_format::read_recording(line, location));
        } catch (const nlohmann::json::exception& error) {
            const std::string_view cause = error.what();
            throw InputError(location, fmt::format("the recording is damaged: {}", cause.substr(cause.find(' ') + 1)));
        } catch (const std::invalid_argument& error) {
            throw InputError(location, fmt::format("the recording is damaged: {}", error.what()));
        }
    }
    if (recordings.empty()) throw InputError({file}, "the file has no recording");
    return recordings;
}

}  // namespace zonewarden
