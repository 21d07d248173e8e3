#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/commands.hpp"
#include "daemon/cli/status_text.hpp"
#include "daemon/config/values.hpp"
#include "daemon/http/protocol.hpp"
#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

using http::Json;

constexpr std::int64_t default_status_rows = 30;

ListenAddress daemon_address(const CommandLine& line) {
    ListenAddress listen;
    if (line.has("listen")) {
        listen = ListenAddress::parse(line.value("listen"), {.file = "--listen"});
    } else if (line.has("config")) {
        listen = load_config({.file = line.value("config")}).listen;
    }
    if (listen.address == IpAddress("0.0.0.0") || listen.address == IpAddress("::")) {
        listen.address = IpAddress("127.0.0.1");
    }
    return listen;
}

Json ask_daemon(const ListenAddress& daemon, const std::string& resource) {
    http::Fetched response;
    try {
        response = http::fetch(daemon.address, daemon.port, "/api/v1/" + resource);
    } catch (const std::runtime_error& error) {
        throw InputError(fmt::format("no daemon answers on {}: {}; start one, or say where it is with --listen",
                                     daemon.text(), error.what()));
    }
    auto body = Json::parse(response.body, nullptr, false);
    if (response.status == 200 && body.is_object()) return body;
    if (body.contains("error") && body["error"].is_string()) throw InputError(body["error"].get<std::string>());
    throw InputError(fmt::format("what listens on {} is not zonewarden", daemon.text()));
}

int exit_status_of(const Json& state) {
    if (state == "critical" || state == "error") return 2;
    return state == "warning" ? 1 : 0;
}

int show_status(const CommandLine& line, const ListenAddress& daemon) {
    const http::TextStyle style{.palette = Palette::for_output(),
                                .now = std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now())};
    const auto limit = line.has("limit")
                           ? parse_number(line.value("limit"), 1, http::Paging::max_limit, {.file = "--limit"})
                           : default_status_rows;
    const auto as_line = [](const Json& value) { return value.dump(-1, ' ', true) + "\n"; };

    if (line.operands().empty()) {
        const auto status = ask_daemon(daemon, "status");
        const auto servers = ask_daemon(daemon, fmt::format("servers?level=warning&limit={}", limit));
        const auto zones = ask_daemon(daemon, fmt::format("zones?limit={}", limit));
        print(line.has("json") ? as_line({{"status", status}, {"servers", servers}, {"zones", zones}})
                               : http::overview_text(status, servers, zones, style));
        return zones.at("zones").empty() ? 0 : exit_status_of(zones.at("zones").front().at("state"));
    }
    const auto name = parse_domain(line.operands().front(), {});
    const auto encoded = name.is_root() ? "@" : http::url_encode(name.text());
    const auto zone = ask_daemon(daemon, "zones/" + encoded);
    if (line.has("json")) {
        print(as_line(zone));
    } else {
        const auto events = ask_daemon(daemon, fmt::format("events?zone={}&limit={}", encoded, limit));
        print(http::zone_text(ask_daemon(daemon, "status"), zone, events, style));
    }
    return exit_status_of(zone.at("state"));
}

int run_status(const CommandLine& line) {
    if (line.operands().size() > 1) throw InputError("status takes one zone, or none for the overview");
    const auto daemon = daemon_address(line);
    try {
        return show_status(line, daemon);
    } catch (const Json::exception&) {
        throw InputError(fmt::format("what listens on {} is not zonewarden, or not this release", daemon.text()));
    }
}

}  // namespace

const Command status_command{
    .name = "status",
    .operands = "[ZONE]",
    .summary = "Show what the running daemon knows of all zones, or of one",
    .flags =
        {
            {.name = "listen", .value = "ADDRESS", .help = "where the daemon listens (default 127.0.0.1:9853)"},
            {.name = "config", .value = "FILE", .help = "take that address from the daemon's configuration"},
            {.name = "limit", .value = "COUNT", .help = "the most zones or events to show (default 30)"},
            {.name = "json", .help = "print the API's answer"},
        },
    .run = run_status,
};

}  // namespace zonewarden
