// The NS set, glue and DS set at the parent are what they were, and what the user expects.
#include "engine/testcases/watch/watch01.hpp"
#include "engine/report/parent_lag.hpp"
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/watch/memory.hpp"

namespace zonewarden::watch01 {
namespace {

// The daemon confirms a finding over several runs, so a change must be reported for a while and not just once.
constexpr Threshold report_for{"REPORT_CHANGE_SECONDS", 86400};
// How many of the parent's servers are asked again when the glue may not have fitted over UDP.
constexpr std::size_t max_tcp_referrals = 3;

constexpr std::string_view confirm_change =
    "Nothing, if it was planned. Otherwise restore the records at the registrar, change the account's credentials "
    "and ask for a registry lock.";

constexpr Tag ns_changed{
    .name = "W01_NS_CHANGED",
    .level = Level::notice,
    .message = "The NS set at the parent changed from [{before}] to [{after}], as first seen at {since}.",
    .identity = "before after",
    .why = why_changed,
    .remedy = confirm_change,
    .reference = reference,
};
constexpr Tag glue_changed{
    .name = "W01_GLUE_CHANGED",
    .level = Level::notice,
    .message = "The glue at the parent changed from [{before}] to [{after}], as first seen at {since}.",
    .identity = "before after",
    .why = why_changed,
    .remedy = confirm_change,
    .reference = reference,
};
constexpr Tag ds_changed{
    .name = "W01_DS_CHANGED",
    .level = Level::notice,
    .message = "The DS set at the parent changed from [{before}] to [{after}], as first seen at {since}.",
    .identity = "before after",
    .why = why_changed,
    .remedy = confirm_change,
    .reference = "RFC 4035, section 2.4",
};

// A set of records as sorted lines of text, and the parent's servers that show each version of it.
using Lines = Value::Texts;
using Views = std::map<Lines, Servers>;

void put_lines(Bytes& out, const Lines& lines) {
    watch::put_list(out, lines, [](const std::string& line, Bytes& to) {
        put_u16(to, line.size());
        to += line;
    });
}

Lines read_lines(WireReader& reader) {
    return watch::read_list(reader, [](WireReader& from) { return std::string(from.bytes(from.u16())); });
}

struct History {
    static History read(WireReader& reader) {
        return {reader.u8() != 0, read_lines(reader), read_lines(reader), watch::read_time(reader)};
    }
    void write(Bytes& out) const {
        put_u8(out, known ? 1 : 0);
        put_lines(out, current);
        put_lines(out, before);
        watch::put_time(out, changed);
    }

    bool known = false;
    Lines current;
    Lines before;
    WallTime changed;
};

struct State {
    static constexpr std::uint8_t version = 1;
    static State read(WireReader& reader) {
        State state{History::read(reader), History::read(reader), History::read(reader)};
        if (reader.remaining() == 0) return state;
        state.approved_ns = reader.u32();
        state.approved_ds = reader.u32();
        return state;
    }
    void write(Bytes& out) const {
        for (const History* history : {&ns, &glue, &ds}) history->write(out);
        if (approved_ns == 0 && approved_ds == 0) return;
        put_u32(out, approved_ns);
        put_u32(out, approved_ds);
    }

    History ns;
    History glue;
    History ds;
    // Fingerprints of the last `expect` lists that all of the parent's servers matched, or 0.
    std::uint32_t approved_ns = 0;
    std::uint32_t approved_ds = 0;
};

Lines lines_of(const Names& names) {
    Lines lines;
    for (const Name& name : names) lines.push_back(name.text());
    sort_unique(lines);
    return lines;
}

Lines lines_of(const std::vector<Ds>& records) {
    // Room for the longest digest that is defined; the rest of a longer one is not worth keeping.
    constexpr std::size_t max_digest_size = 64;
    Lines lines;
    for (const Ds& ds : records) {
        lines.push_back(std::to_string(ds.keytag) + ' ' + std::to_string(ds.algorithm) + ' ' +
                        std::to_string(ds.digest_type) + ' ' + to_hex(ds.digest.substr(0, max_digest_size)));
    }
    sort_unique(lines);
    return lines;
}

// Only glue within the zone counts: the rest is optional, and belongs to other delegations.
Lines glue_in(const Reply& referral, const Name& zone) {
    Lines lines;
    for (const Name& ns : ns_names_in(referral.authority, zone)) {
        if (!ns.is_within(zone)) continue;
        for (const IpAddress& address : addresses_in(referral.additional, ns)) {
            lines.push_back(ns.text() + ' ' + address.text());
        }
    }
    sort_unique(lines);
    return lines;
}

// Many servers leave out the glue that does not fit, and do not say so.
bool may_lack_glue(const Reply& referral, const Name& zone) {
    constexpr std::size_t udp_limit = 512;
    constexpr std::size_t room_for_one_name = 44;  // an A and an AAAA record
    if (referral.protocol == Protocol::tcp || referral.wire.size() + room_for_one_name <= udp_limit) return false;
    const Names names = ns_names_in(referral.authority, zone);
    return std::any_of(names.begin(), names.end(), [&](const Name& ns) { return ns.is_within(zone); });
}

struct Published {
    Views ns;
    Views glue;
    Views ds;
};

Task<> ask_referrals(Check& check, Published& published) {
    const Name& zone = check.zone();
    const Query query(zone, RrType::ns);
    Views own_copies;  // from parent servers that also serve the zone, and so never refer to it
    Servers cramped;
    for (const auto& [server, reply] : co_await check.ask_each(co_await check.parent_servers(), query)) {
        if (reply == nullptr) continue;
        if (reply->refers_to(zone)) {
            published.ns[lines_of(ns_names_in(reply->authority, zone))].push_back(server);
            (may_lack_glue(*reply, zone) ? cramped : published.glue[glue_in(*reply, zone)]).push_back(server);
        } else if (reply->is_authoritative() && reply->answer.has(RrType::ns, zone)) {
            own_copies[lines_of(ns_names_in(reply->answer, zone))].push_back(server);
        }
    }
    if (published.ns.empty()) published.ns = std::move(own_copies);
    if (!published.glue.empty()) co_return;

    if (cramped.size() > max_tcp_referrals) cramped.resize(max_tcp_referrals);
    for (const auto& [server, reply] : co_await check.ask_each(cramped, query.over(Protocol::tcp))) {
        if (reply != nullptr && reply->refers_to(zone)) published.glue[glue_in(*reply, zone)].push_back(server);
    }
}

Task<> ask_ds(Check& check, Published& published) {
    if (!check.options().given_ds.empty()) co_return;
    const dnssec::DsAnswers& answers = co_await dnssec::ask_ds(check);
    for (const dnssec::DsSet& set : answers.with_ds) published.ds[lines_of(set.records)].push_back(set.server);
    if (!answers.without_ds.empty()) published.ds[{}] = answers.without_ds;
}

std::uint32_t fingerprint_of(const Lines& lines) {
    Bytes encoded;
    put_lines(encoded, lines);
    return watch::fingerprint(encoded);
}

// A server lags if it has what the user expected before, and others have what the user expects now. Any other
// difference may be a hijack, even on a single server.
void expect(Check& check, const Tag& tag, const Query& query, const Lines& expected, const Views& views,
            std::uint32_t& approved) {
    const bool arrived = views.contains(expected);
    for (const auto& [found, servers] : views) {
        if (found == expected) continue;
        Arguments arguments{{"found", found}, {"expected", expected}};
        if (arrived && fingerprint_of(found) == approved) arguments.push_back(parent_lag(to_text(query.type)));
        check.report_servers(tag, query, servers, std::move(arguments));
    }
    if (arrived && views.size() == 1) approved = fingerprint_of(expected);
}

// What most of the parent's servers show, so that a change that is still spreading counts once. A tie changes nothing.
void update(History& history, const Views& views, WallTime now) {
    const Lines* leader = nullptr;
    std::size_t most = 0;
    for (const auto& [lines, servers] : views) {
        if (servers.size() > most || (servers.size() == most && lines == history.current)) {
            leader = &lines;
            most = servers.size();
        }
    }
    if (leader == nullptr) return;

    Lines seen = *leader;
    if (seen.size() > watch::max_list_size) seen.resize(watch::max_list_size);
    if (history.known && seen != history.current) {
        history.before = std::move(history.current);
        history.changed = now;
    }
    history.current = std::move(seen);
    history.known = true;
}

void follow(Check& check, const Tag& tag, const Query& query, History& history, const Views& views) {
    update(history, views, check.now());
    if (check.now() - history.changed < watch::duration_of(check, report_for)) {
        check.report(tag, query, {{"before", history.before}, {"after", history.current}, {"since", history.changed}});
    } else {
        history.before.clear();
        history.changed = {};
    }
}

Task<> run(Check& check) {
    if (check.zone().is_root() || check.is_undelegated()) co_return check.not_applicable();

    Published published;
    std::vector<Task<>> questions;
    questions.push_back(ask_referrals(check, published));
    questions.push_back(ask_ds(check, published));
    co_await when_all(std::move(questions));

    const Query ns_query(check.zone(), RrType::ns);
    const Query ds_query = dnssec::apex_query(check, RrType::ds);
    const RunOptions& options = check.options();
    auto state = watch::recall<State>(check);
    if (options.expected_ns) {
        expect(check, unexpected_ns, ns_query, lines_of(*options.expected_ns), published.ns, state.approved_ns);
    }
    if (options.expected_ds) {
        expect(check, unexpected_ds, ds_query, lines_of(*options.expected_ds), published.ds, state.approved_ds);
    }
    if (published.ns.empty() || (options.expected_ds && published.ds.empty())) check.skip();

    follow(check, ns_changed, ns_query, state.ns, published.ns);
    follow(check, glue_changed, ns_query, state.glue, published.glue);
    follow(check, ds_changed, ds_query, state.ds, published.ds);
    check.remember(watch::encode(state));
}

}  // namespace

const TestCase testcase{
    .id = "Watch01",
    .title = "The delegation is unchanged and as expected",
    .run = run,
    .tags = {&unexpected_ns, &unexpected_ds, &ns_changed, &glue_changed, &ds_changed},
    .thresholds = {&report_for},
    .needs_working_server = false,
};

}  // namespace zonewarden::watch01
