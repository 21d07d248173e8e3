#pragma once

#include "daemon/config/zone_settings.hpp"
#include "engine/base/input_error.hpp"
#include "engine/dns/tsig.hpp"
#include "engine/net/uv_transport.hpp"
#include "engine/rdap/bootstrap.hpp"

namespace zonewarden {

struct ListenAddress {
    // "127.0.0.1:9853", "[::1]:9853", "localhost:9853", or ":9853" for all IPv4 addresses. Throws InputError.
    static ListenAddress parse(std::string_view text, const SourceLocation& location);
    std::string text() const;
    bool is_loopback() const;
    bool operator==(const ListenAddress&) const = default;

    IpAddress address{"127.0.0.1"};
    std::uint16_t port = 9853;  // 0: the kernel chooses
};

// One of `count` daemons that share a configuration.
struct Shard {
    static constexpr unsigned max_count = 1024;

    // "2/5", or "2" if the count is known already. Throws InputError.
    static Shard parse(std::string_view text, const SourceLocation& location, unsigned known_count = 0);
    bool operator==(const Shard&) const = default;

    unsigned index = 0;  // from 0
    unsigned count = 1;
};

struct ZoneListSource {
    std::string pattern;  // a path or a glob
    SharedZoneSettings settings;
    std::string column;  // of a CSV file; empty: found by its heading
    SourceLocation location;
};

// An RFC 9432 catalog zone.
struct CatalogSource {
    Name name;
    IpAddress primary;
    std::uint16_t port = 53;
    std::optional<TsigKey> key;
    Duration refresh = std::chrono::minutes(5);
    SharedZoneSettings settings;
};

struct HistoryLimits {
    Duration max_age = std::chrono::days(90);
    std::size_t max_events = 1'000'000;
    std::size_t max_evidence_bytes = std::size_t{256} << 20U;  // all recordings together; 0 keeps none
};

struct Config {
    std::string file;  // empty if there is none
    ListenAddress listen;
    SourceLocation listen_location;  // for the message about a port in use
    std::string state_dir;
    std::string alert_log;     // empty: standard output only
    std::string api_token;     // the content of `api_token_file`; empty if there is none
    std::string external_url;  // without a final slash; empty if it is not set

    Settings engine;
    SocketOptions sockets;
    rdap::Sources rdap;
    unsigned concurrent_runs = 256;
    HistoryLimits history;
    Duration keep_removed_zones = std::chrono::days(1);
    Shard shard;

    SharedZoneSettings defaults;
    // Those under `zones` and on the command line, of all shards, sorted by name. watched_zones() adds the rest.
    ZoneConfigs zones;
    std::vector<ZoneListSource> zone_lists;
    std::vector<CatalogSource> catalogs;

    Warnings warnings;
};

// What the command line adds to the file or replaces in it. Empty means not given.
struct ConfigArguments {
    std::string file;
    std::string listen;
    std::string state_dir;
    std::string hints;
    std::string trust_anchor;
    std::string profile;
    std::string port;
    std::string shard;
    std::vector<std::string> zones;
    std::vector<std::string> zone_lists;
};

// Reads the file, if there is one, and all that it names except zone lists and catalogs. Any thread may call it.
// Throws InputError.
Config load_config(const ConfigArguments& arguments);
// The same for the content of `arguments.file`.
Config parse_config(BytesView content, const ConfigArguments& arguments);

}  // namespace zonewarden
