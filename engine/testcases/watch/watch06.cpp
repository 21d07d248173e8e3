// A server that was lame for long does not come back with someone else's version of the zone.
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/watch/memory.hpp"
#include "engine/testcases/zone/apex.hpp"

namespace zonewarden::watch06 {
namespace {

constexpr Threshold long_lame{"LAME_SECONDS", 86400};
// After this long, the server's data is taken as the zone's own.
constexpr Threshold report_for{"REPORT_CHANGE_SECONDS", 86400};

constexpr std::string_view why =
    "A delegation to a server that does not serve the zone invites a takeover: someone else creates the zone at that "
    "provider, or gets hold of the server's name or address.";
constexpr std::string_view remedy =
    "Find out who put the zone on this server. If it was not you, remove the server from the delegation at once.";
constexpr std::string_view reference = "RFC 1912, section 2.8";

constexpr Tag other_data{
    .name = "W06_LAME_SERVER_RETURNED_CHANGED",
    .level = Level::error,
    .message = "{ns} ({address}) had not served the zone since {since}, and now does with different {rrtypes} records.",
    .identity = "ns address",
    .why = why,
    .remedy = remedy,
    .reference = reference,
};
constexpr Tag unknown_data{
    .name = "W06_LAME_SERVER_RETURNED",
    .level = Level::notice,
    .message =
        "{ns} ({address}) had not served the zone since {since}, and now does. No earlier data is known to "
        "compare with.",
    .identity = "ns address",
    .why = why,
    .remedy = remedy,
    .reference = reference,
};

// Other test cases ask every server for all of these.
constexpr std::array compared_types{RrType::soa, RrType::ns, RrType::mx, RrType::txt, RrType::dnskey};
// A fingerprint for each type, or 0 where it is not known.
using Content = std::array<std::uint32_t, compared_types.size()>;

// Of one address, or of a name none of whose addresses serve the zone, as the name may come back with new ones.
struct Absence {
    static Absence read(WireReader& reader) {
        return {reader.u32(), watch::read_time(reader), watch::read_time(reader)};
    }
    void write(Bytes& out) const {
        put_u32(out, server);
        watch::put_time(out, since);
        watch::put_time(out, returned);
    }

    std::uint32_t server = 0;
    WallTime since;
    WallTime returned;  // set while its data is still being compared with the other servers'
};

struct State {
    static constexpr std::uint8_t version = 1;
    static State read(WireReader& reader) {
        State state;
        for (std::uint32_t& part : state.content) part = reader.u32();
        state.absences = watch::read_list(reader, Absence::read);
        return state;
    }
    void write(Bytes& out) const {
        for (const std::uint32_t part : content) put_u32(out, part);
        watch::put_list(out, absences, &Absence::write);
    }

    std::optional<Absence> find(const Server& server) const {
        const std::uint32_t id = watch::fingerprint(server);
        for (const Absence& absence : absences) {
            if (absence.server == id) return absence;
        }
        return std::nullopt;
    }

    Content content{};  // as last seen on a server that had not just returned
    std::vector<Absence> absences;
};

struct Roll {
    Servers steady;
    std::vector<std::pair<Server, Absence>> returned;
    std::vector<Absence> absent;
};

Task<std::uint32_t> fingerprint_of(Check& check, const Server& server, RrType type) {
    const Query query = type == RrType::dnskey ? dnssec::apex_query(check, type) : Query(check.zone(), type);
    const Reply* reply = co_await check.ask(server, query);
    if (reply == nullptr || !reply->is_authoritative()) co_return 0;
    // The serial and the timers change with every ordinary edit.
    if (const auto soa = apex::soa_in(reply, check.zone())) co_return watch::source_of(*soa);
    co_return watch::fingerprint(reply->answer.rrset(type, check.zone()));
}

Task<Content> content_of(Check& check, const Server& server) {
    const auto parts =
        co_await when_all(compared_types, [&](RrType type) { return fingerprint_of(check, server, type); });
    Content content{};
    std::copy(parts.begin(), parts.end(), content.begin());
    co_return content;
}

// The types in which `content` differs from the nearest of `known`.
Value::Texts differences(const Content& content, const std::vector<Content>& known) {
    std::optional<Value::Texts> fewest;
    for (const Content& other : known) {
        Value::Texts types;
        for (std::size_t i = 0; i < content.size(); ++i) {
            if (content.at(i) != 0 && other.at(i) != 0 && content.at(i) != other.at(i)) {
                types.push_back(to_text(compared_types.at(i)));
            }
        }
        if (!fewest || types.size() < fewest->size()) fewest = std::move(types);
    }
    return fewest.value_or(Value::Texts());
}

// Classifies a responding server: either it has been working, or it is back after being lame.
void admit(const Check& check, const State& earlier, const Server& server, Roll& roll) {
    auto absence = earlier.find(server);
    if (!absence) absence = earlier.find({.ns = server.ns});
    if (absence && absence->returned == WallTime()) absence->returned = check.now();
    if (absence && absence->returned - absence->since >= watch::duration_of(check, long_lame) &&
        check.now() - absence->returned < watch::duration_of(check, report_for)) {
        absence->server = watch::fingerprint(server);
        roll.returned.emplace_back(server, *absence);
    } else {
        roll.steady.push_back(server);
    }
}

Task<Roll> call_roll(Check& check, const NameServers& name_servers, const State& earlier) {
    Roll roll;
    const auto mark_absent = [&](const Server& server) {
        Absence absence = earlier.find(server).value_or(Absence{watch::fingerprint(server), check.now()});
        absence.returned = {};
        roll.absent.push_back(absence);
    };

    Names present;
    for (const auto& [server, reply] : co_await check.ask_all(Query(check.zone(), RrType::soa))) {
        if (apex::soa_in(reply, check.zone())) {
            present.push_back(server.ns);
            admit(check, earlier, server, roll);
        } else {
            mark_absent(server);
        }
    }
    // Nothing is learned about a server that cannot be asked from here.
    for (const Server& server : name_servers.servers) {
        if (check.can_ask(server.address)) continue;
        if (const auto absence = earlier.find(server)) roll.absent.push_back(*absence);
        if (!earlier.find({.ns = server.ns})) present.push_back(server.ns);
    }
    for (const Name& ns : name_servers.names) {
        if (!contains(present, ns)) mark_absent({.ns = ns});
    }
    co_return roll;
}

Task<> judge(Check& check, const Roll& roll, State& state) {
    auto known = co_await when_all(roll.steady, [&](const Server& server) { return content_of(check, server); });
    if (state.content != Content{}) known.push_back(state.content);

    const Query query(check.zone(), RrType::soa);
    const auto contents =
        co_await when_all(roll.returned, [&](const auto& entry) { return content_of(check, entry.first); });
    for (std::size_t i = 0; i < contents.size(); ++i) {
        const auto& [server, absence] = roll.returned[i];
        if (known.empty()) {
            check.report(unknown_data, query, server, {{"since", absence.since}});
        } else if (const auto types = differences(contents[i], known); !types.empty()) {
            check.report(other_data, query, server, {{"since", absence.since}, {"rrtypes", types}});
        } else if (!contains(contents[i], 0U)) {
            continue;
        }
        state.absences.push_back(absence);
    }
}

Task<> run(Check& check) {
    const NameServers& name_servers = co_await check.all_ns();
    if (name_servers.names.empty()) co_return check.skip();

    auto state = watch::recall<State>(check);
    Roll roll = co_await call_roll(check, name_servers, state);
    // Compare only with delegated servers: a hijacked copy of the zone may list the attacker's other servers.
    const Servers& delegated = (co_await check.delegation()).servers;
    std::erase_if(roll.steady, [&](const Server& server) { return !contains(delegated, server); });

    state.absences = roll.absent;
    if (!roll.returned.empty()) co_await judge(check, roll, state);
    if (!roll.steady.empty()) {
        const Content content = co_await content_of(check, roll.steady.front());
        for (std::size_t i = 0; i < content.size(); ++i) {
            if (content.at(i) != 0) state.content.at(i) = content.at(i);
        }
    }
    check.remember(watch::encode(state));
}

}  // namespace

extern const TestCase testcase{
    .id = "Watch06",
    .title = "Lame servers do not return with other data",
    .run = run,
    .tags = {&other_data, &unknown_data},
    .thresholds = {&long_lame, &report_for},
    .needs_working_server = false,
};

}  // namespace zonewarden::watch06
