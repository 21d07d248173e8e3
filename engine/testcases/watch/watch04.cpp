// Secondaries catch up within the SOA's refresh and retry, and no serial goes backwards (RFC 1034, section 4.3.5).
#include "engine/testcases/watch/memory.hpp"
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::watch04 {
namespace {

using std::chrono::seconds;

// After this long, the lower serial is accepted and the finding ends.
constexpr Threshold report_for{"REPORT_CHANGE_SECONDS", 86400};
// The machines behind one anycast address get a change at different times, so for a while either serial may answer.
constexpr auto anycast_spread = std::chrono::minutes(15);

constexpr std::string_view transfer_remedy =
    "Read the secondary's log for failed transfers: look at the primary's address, its access list and the TSIG key. "
    "If the secondary is in fact the primary, raise its serial above the others'.";

constexpr Tag behind{
    .name = "W04_SECONDARY_BEHIND",
    .level = Level::warning,
    .message =
        "{ns} ({address}) answers the SOA query with serial {serial} while others have {newest_serial}. It has "
        "been behind since {since}, longer than the {allowed} s that refresh and retry allow.",
    .identity = "ns address",
    .why =
        "The server hands out old data, and stops serving the zone if it cannot reach the primary before SOA expire.",
    .remedy = transfer_remedy,
    .reference = "RFC 1034, section 4.3.5",
};
constexpr Tag near_expiry{
    .name = "W04_SECONDARY_NEAR_EXPIRY",
    .level = Level::error,
    .message =
        "{ns} ({address}) answers the SOA query with serial {serial} while others have {newest_serial}. It has "
        "been behind since {since}, and its copy of the zone may expire from {expiry}.",
    .identity = "ns address",
    .why = "A secondary that has not reached its primary for SOA expire answers SERVFAIL for the whole zone.",
    .remedy = transfer_remedy,
    .reference = "RFC 1034, section 4.3.5",
    .nature = Nature::forewarning,
};
constexpr Tag backwards{
    .name = "W04_SERIAL_WENT_BACKWARDS",
    .level = Level::warning,
    .message = "{ns} ({address}) answers the SOA query with serial {serial}, after it had {highest_serial}.",
    .identity = "ns address",
    .why =
        "An old copy of the zone may have been restored. Secondaries ignore every change until the serial passes "
        "the one that they hold.",
    .remedy = "Check that the zone's content is current, and raise the serial above the earlier one.",
    .reference = "RFC 1982, section 7",
};

struct Progress {
    static Progress read(WireReader& reader) {
        return {reader.u32(),
                reader.u32(),
                reader.u32(),
                reader.u32(),
                watch::read_time(reader),
                watch::read_time(reader),
                reader.u32(),
                watch::read_time(reader)};
    }
    void write(Bytes& out) const {
        for (const std::uint32_t number : {server, source, highest, previous}) put_u32(out, number);
        watch::put_time(out, rose);
        watch::put_time(out, fell);
        put_u32(out, awaited);
        watch::put_time(out, behind_since);
    }

    std::uint32_t server = 0;
    std::uint32_t source = 0;  // serials from different sources have nothing to do with each other
    std::uint32_t highest = 0;
    std::uint32_t previous = 0;  // what `highest` was until `rose`
    WallTime rose;
    WallTime fell;
    std::uint32_t awaited = 0;  // the newest serial anywhere at `behind_since`
    WallTime behind_since;
};

struct State {
    static constexpr std::uint8_t version = 1;
    static State read(WireReader& reader) { return {watch::read_list(reader, Progress::read)}; }
    void write(Bytes& out) const { watch::put_list(out, servers, &Progress::write); }

    const Progress* find(std::uint32_t server) const {
        const auto found = std::find_if(servers.begin(), servers.end(),
                                        [server](const Progress& progress) { return progress.server == server; });
        return found == servers.end() ? nullptr : &*found;
    }

    std::vector<Progress> servers;
};

struct Sighting {
    Server server;
    std::optional<Soa> soa;
    Progress progress;
};

void follow_serial(Check& check, const Query& query, const Server& server, std::uint32_t serial, Progress& progress) {
    const WallTime now = check.now();
    if (serial_before(serial, progress.highest)) {
        if (now - progress.rose < anycast_spread && !serial_before(serial, progress.previous)) return;
        if (progress.fell == WallTime()) progress.fell = now;
        if (now - progress.fell < watch::duration_of(check, report_for)) {
            check.report(backwards, query, server, {{"serial", serial}, {"highest_serial", progress.highest}});
            return;
        }
    }
    progress.fell = {};
    if (serial == progress.highest) return;
    progress.previous = std::exchange(progress.highest, serial);
    progress.rose = now;
}

// A lagging server is still behind when the server with the newest serial stops responding.
std::uint32_t newest_serial(const std::vector<Sighting>& sightings, const Progress& own, std::uint32_t serial) {
    for (const auto& [server, soa, progress] : sightings) {
        if (progress.source != own.source || (!soa && own.behind_since == WallTime())) continue;
        const std::uint32_t other = soa ? soa->serial : progress.highest;
        if (serial_before(serial, other)) serial = other;
    }
    return serial;
}

// On a busy zone a secondary may never be level with the primary. It is only late while it lacks one particular serial.
void follow_lag(Check& check, const Query& query, const Server& server, const Soa& soa, std::uint32_t newest,
                Progress& progress) {
    if (newest == soa.serial) {
        progress.awaited = 0;
        progress.behind_since = {};
        return;
    }
    if (progress.behind_since == WallTime() || !serial_before(soa.serial, progress.awaited)) {
        progress.awaited = newest;
        progress.behind_since = check.now();
    }
    const seconds allowed = seconds(soa.refresh) + seconds(soa.retry);
    if (check.now() - progress.behind_since <= allowed) return;

    Arguments arguments{{"serial", soa.serial}, {"newest_serial", newest}, {"since", progress.behind_since}};
    // Its last contact with the primary may have been a whole refresh before it fell behind.
    const WallTime expiry = progress.behind_since - seconds(soa.refresh) + seconds(soa.expire);
    const bool expiring = expiry - check.now() <= seconds(soa.expire) / 4;
    arguments.push_back(expiring ? Argument{"expiry", expiry} : Argument{"allowed", allowed.count()});
    check.report(expiring ? near_expiry : behind, query, server, std::move(arguments));
}

Task<> run(Check& check) {
    const Query query(check.zone(), RrType::soa);
    const NameServers& name_servers = co_await check.all_ns();
    const auto earlier = watch::recall<State>(check);

    std::map<Server, std::optional<Soa>> soas;
    for (const auto& [server, reply] : co_await check.ask_all(query)) soas[server] = apex::soa_in(reply, check.zone());

    std::vector<Sighting> sightings;
    for (const Server& server : name_servers.servers) {
        const std::optional<Soa>& soa = soas[server];
        const std::uint32_t id = watch::fingerprint(server);
        const Progress* known = earlier.find(id);
        if (known != nullptr && (!soa || known->source == watch::source_of(*soa))) {
            sightings.push_back({server, soa, *known});
        } else if (soa) {
            sightings.push_back({server, soa, {id, watch::source_of(*soa), soa->serial, soa->serial}});
        }
    }

    State state;
    bool answered = false;
    for (auto& [server, soa, progress] : sightings) {
        if (soa) {
            answered = true;
            follow_serial(check, query, server, soa->serial, progress);
            follow_lag(check, query, server, *soa, newest_serial(sightings, progress, soa->serial), progress);
        } else {
            // A secondary whose copy has expired answers SERVFAIL, which must not pass for having caught up.
            check.note_unexamined(server.address);
        }
        state.servers.push_back(progress);
    }
    if (!answered) co_return check.skip();

    // A server whose address could not be looked up has not left.
    for (const Progress& progress : earlier.servers) {
        if (!name_servers.unresolved.empty() && state.find(progress.server) == nullptr)
            state.servers.push_back(progress);
    }
    check.remember(watch::encode(state));
}

}  // namespace

extern const TestCase testcase{
    .id = "Watch04",
    .title = "Secondaries keep up and serials move forward",
    .run = run,
    .tags = {&near_expiry, &behind, &backwards},
    .thresholds = {&report_for},
};

}  // namespace zonewarden::watch04
