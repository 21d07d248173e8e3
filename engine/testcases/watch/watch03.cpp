// Each step of a key rollover waits until the one before has reached every cache (RFC 6781, section 4.1; RFC 7583).
//
// A resolver combines a DS set, a DNSKEY set and signatures that it fetched at different times. Every combination that
// it can still hold must have a key in common. An old version counts as cached for its TTL from when it was last seen,
// not from when it was found gone, so the gap between two runs never makes a correct rollover look too fast.
#include "engine/testcases/dnssec/evidence.hpp"
#include "engine/testcases/watch/cached_keys.hpp"

namespace zonewarden::watch03 {
namespace {

using watch::CachedKeys;
using watch::KeyIds;
using watch::ServedKeys;

// The least time for which a misstep is reported, so that a monitor can confirm it however short the TTL is.
constexpr Threshold report_for{"REPORT_MISSTEP_SECONDS", 3600};
constexpr std::size_t max_missteps = 8;

constexpr std::string_view why =
    "The zone looks fine to anyone who asks afresh, but a validating resolver that holds the older records answers "
    "SERVFAIL until they expire.";

constexpr Tag withdrawn_for_ds{
    .name = "W03_KEY_WITHDRAWN_DS_CACHED",
    .level = Level::error,
    .message = "Key {keytags} no longer signs the DNSKEY set, but a DS set that needs it may be cached until {until}.",
    .identity = "keytags",
    .why = why,
    .remedy =
        "Publish the old key-signing key again and sign the DNSKEY set with it, until the old DS set has been "
        "gone from the parent for its TTL.",
    .reference = "RFC 7583, section 3.3",
};
constexpr Tag withdrawn_for_signatures{
    .name = "W03_KEY_WITHDRAWN_RRSIG_CACHED",
    .level = Level::error,
    .message = "Key {keytags} has left the DNSKEY set, but signatures that need it may be cached until {until}.",
    .identity = "keytags",
    .why = why,
    .remedy = "Publish the old key again, until its last signature has been gone for the zone's longest TTL.",
    .reference = "RFC 7583, section 3.2",
};
constexpr Tag signs_early{
    .name = "W03_KEY_SIGNS_TOO_EARLY",
    .level = Level::error,
    .message = "Only key {keytags} signs the zone's data, but a DNSKEY set without it may be cached until {until}.",
    .identity = "keytags",
    .why = why,
    .remedy = "Sign with the old key too, until the new one has been published for the DNSKEY set's TTL.",
    .reference = "RFC 7583, section 3.2.1",
};
constexpr Tag ds_early{
    .name = "W03_DS_CHANGED_TOO_EARLY",
    .level = Level::error,
    .message =
        "The DS set points only to key {keytags}, but a DNSKEY set that it does not sign may be cached until "
        "{until}.",
    .identity = "keytags",
    .why = why,
    .remedy = "Put the old DS record back at the parent, until the new key has signed the DNSKEY set for its TTL.",
    .reference = "RFC 7583, section 3.3.1",
};
constexpr Tag stopped{
    .name = "W03_SIGNING_STOPPED_TOO_EARLY",
    .level = Level::error,
    .message = "The zone is no longer signed, but a DS set for key {keytags} may be cached until {until}.",
    .identity = "keytags",
    .why = why,
    .remedy = "Sign the zone again with the old keys, until the DS set has been gone from the parent for its TTL.",
    .reference = "RFC 8078, section 4",
};

// A position in this list is stored, so it may only grow at the end.
constexpr std::array kinds{&withdrawn_for_ds, &withdrawn_for_signatures, &signs_early, &ds_early, &stopped};

// A rollover step that was taken too early. Resolvers may fail until `until`.
struct Misstep {
    static Misstep read(WireReader& reader) {
        return {kinds.at(reader.u8() % kinds.size()), watch::read_keys(reader), watch::read_time(reader),
                watch::read_time(reader)};
    }
    void write(Bytes& out) const {
        put_u8(out, static_cast<std::size_t>(std::find(kinds.begin(), kinds.end(), tag) - kinds.begin()));
        watch::put_keys(out, keys);
        watch::put_time(out, until);
        watch::put_time(out, first_seen);
    }

    const Tag* tag = nullptr;
    KeyIds keys;
    WallTime until;
    WallTime first_seen;
    bool lasts = false;  // found in this run; not stored
};

template <class Keys>
struct Sets {
    Keys ds;
    Keys dnskey_signers;
    Keys dnskeys;
    Keys soa_signers;
    Keys ns_signers;

    std::array<Keys*, 5> all() { return {&ds, &dnskey_signers, &dnskeys, &soa_signers, &ns_signers}; }
};

struct State {
    static constexpr std::uint8_t version = 1;
    static constexpr std::size_t stamp_size = 4;  // of last_seen, as written
    static State read(WireReader& reader) {
        State state;
        for (CachedKeys* set : state.sets.all()) *set = CachedKeys::read(reader);
        state.missteps = watch::read_list(reader, Misstep::read);
        state.last_seen = watch::read_time(reader);
        return state;
    }
    void write(Bytes& out) const {
        for (const CachedKeys* set :
             {&sets.ds, &sets.dnskey_signers, &sets.dnskeys, &sets.soa_signers, &sets.ns_signers}) {
            set->write(out);
        }
        watch::put_list(out, missteps, &Misstep::write);
        watch::put_time(out, last_seen);
    }

    void note(const Tag& tag, const KeyIds& keys, WallTime until, WallTime now) {
        const auto same = std::find_if(missteps.begin(), missteps.end(),
                                       [&](const Misstep& known) { return known.tag == &tag && known.keys == keys; });
        if (same != missteps.end()) {
            same->until = std::max(same->until, until);
            same->lasts = true;
        } else if (missteps.size() < max_missteps) {
            missteps.push_back({&tag, keys, until, now, true});
        }
    }

    Sets<CachedKeys> sets;
    std::vector<Misstep> missteps;
    WallTime last_seen;  // written last: see remember()
};

// What any server gives counts, as a key that one server still has is not yet withdrawn.
void add(ServedKeys& served, const Records& rrset, const KeyIds& keys) {
    if (keys.empty()) return;
    served.keys.insert(served.keys.end(), keys.begin(), keys.end());
    sort_unique(served.keys);
    if (served.keys.size() > watch::max_list_size) served.keys.resize(watch::max_list_size);
    for (const Record& record : rrset) served.ttl = std::max(served.ttl, record.ttl);
}

template <class Data>
KeyIds keys_named_by(const std::vector<Data>& records) {
    KeyIds keys;
    for (const Data& record : records) keys.push_back(watch::key_id(record.algorithm, record.keytag));
    return keys;
}

// False if no server answered.
Task<bool> ask_signers(Check& check, const Servers& servers, RrType type, ServedKeys& signers) {
    bool answered = false;
    for (const auto& [server, reply] : co_await check.ask_each(servers, dnssec::apex_query(check, type))) {
        if (reply == nullptr || !reply->is_authoritative()) continue;
        answered = true;
        add(signers, reply->answer.of(type), keys_named_by(signatures_in(reply->answer, type, check.zone())));
    }
    co_return answered;
}

// Nothing unless every set is known.
Task<std::optional<Sets<ServedKeys>>> observe(Check& check, const dnssec::KeyAnswers& keys) {
    Sets<ServedKeys> seen;
    for (const dnssec::KeySet& set : keys.with_keys) {
        KeyIds published;
        for (const Dnskey& key : set.keys) published.push_back(watch::key_id(key.algorithm, key.keytag()));
        add(seen.dnskeys, set.rrset, published);
        add(seen.dnskey_signers, set.rrset, keys_named_by(set.signatures));
    }

    const dnssec::DsAnswers& parent = co_await dnssec::ask_ds(check);
    if (parent.unknown()) co_return std::nullopt;
    for (const dnssec::DsSet& set : parent.with_ds) add(seen.ds, set.rrset, keys_named_by(set.records));
    if (keys.with_keys.empty()) co_return seen;

    const Servers servers = dnssec::servers_of(keys.with_keys);
    std::vector<Task<bool>> questions;
    questions.push_back(ask_signers(check, servers, RrType::soa, seen.soa_signers));
    questions.push_back(ask_signers(check, servers, RrType::ns, seen.ns_signers));
    if (contains(co_await when_all(std::move(questions)), false)) co_return std::nullopt;
    co_return seen;
}

// Whether validation fails even with an empty cache. Such records are not cached, so a quick fix is no error.
bool is_broken(const Sets<CachedKeys>& sets) {
    if (sets.ds.served.keys.empty()) return false;
    return !watch::share_a_key(sets.ds.served.keys, sets.dnskey_signers.served.keys) ||
           !watch::share_a_key(sets.soa_signers.served.keys, sets.dnskeys.served.keys) ||
           !watch::share_a_key(sets.ns_signers.served.keys, sets.dnskeys.served.keys);
}

// One link of the chain: `needed` names keys, and `offered` must have one of them.
struct Link {
    const CachedKeys* needed;
    const CachedKeys* offered;
    const Tag* withdrawn;  // for a key that left `offered` while still needed
    const Tag* too_early;  // for a key that is needed before every cached `offered` has it
};

void examine(State& state, const Link& link, bool just_broke, WallTime now) {
    const ServedKeys& needed = link.needed->served;
    const KeyIds& offered = link.offered->served.keys;
    for (const auto& [keys, until] : link.needed->retired) {
        if (!watch::share_a_key(keys, offered)) state.note(*link.withdrawn, keys, until, now);
    }
    if (needed.keys.empty()) return;
    if (!watch::share_a_key(needed.keys, offered)) {
        const auto had_it = [&](const watch::RetiredKeys& old) { return watch::share_a_key(needed.keys, old.keys); };
        if (just_broke &&
            (offered.empty() || std::any_of(link.offered->retired.begin(), link.offered->retired.end(), had_it))) {
            state.note(*link.withdrawn, needed.keys, now + std::chrono::seconds(needed.ttl), now);
        }
        return;
    }
    for (const auto& [keys, until] : link.offered->retired) {
        if (until > now && !watch::share_a_key(needed.keys, keys)) state.note(*link.too_early, needed.keys, until, now);
    }
}

// The sets were fetched at some time from `started` to `now`, and a key may have changed meanwhile. So a version counts
// as last seen at the start of a run, and the step after it as taken at the end of one.
void advance(State& state, Sets<ServedKeys> seen, WallTime started, WallTime now) {
    auto& sets = state.sets;
    const bool was_sound = state.last_seen != WallTime() && !is_broken(sets);
    const bool was_signed = !sets.dnskey_signers.served.keys.empty();
    for (std::size_t i = 0; i < seen.all().size(); ++i) {
        sets.all().at(i)->serve(std::move(*seen.all().at(i)), was_sound ? state.last_seen : WallTime());
    }
    state.last_seen = started;
    for (CachedKeys* needing : {&sets.ds, &sets.soa_signers, &sets.ns_signers}) needing->expire(now);

    // Without a DS in any cache, nobody validates the zone.
    if (!sets.ds.empty()) {
        const bool just_broke = was_sound && was_signed;
        if (sets.soa_signers.served.keys.empty()) {
            const CachedKeys none;
            examine(state, {&sets.ds, &none, &stopped, &stopped}, just_broke, now);
        } else {
            examine(state, {&sets.ds, &sets.dnskey_signers, &withdrawn_for_ds, &ds_early}, just_broke, now);
            for (const CachedKeys* signers : {&sets.soa_signers, &sets.ns_signers}) {
                examine(state, {signers, &sets.dnskeys, &withdrawn_for_signatures, &signs_early}, just_broke, now);
            }
        }
    }
    for (CachedKeys* offering : {&sets.dnskey_signers, &sets.dnskeys}) offering->expire(now);
}

void remember(Check& check, const State& state) {
    if (state.sets.ds.empty() && state.sets.dnskeys.empty() && state.missteps.empty()) {
        check.remember({});
        return;
    }
    // Losing last_seen in a restart is harmless: old versions then seem to have expired from caches earlier.
    Bytes memory = watch::encode(state);
    const BytesView earlier = check.earlier();
    // A change to last_seen alone is not worth a write to disk.
    const bool minor =
        memory.size() == earlier.size() && memory.starts_with(earlier.substr(0, earlier.size() - State::stamp_size));
    check.remember(std::move(memory), minor);
}

Task<> run(Check& check) {
    const dnssec::KeyAnswers& keys = co_await dnssec::ask_keys(check);
    if (keys.with_keys.empty()) {
        if (keys.without_keys.empty()) co_return check.skip();
        if (check.earlier().empty()) co_return check.not_applicable();
    }
    auto seen = co_await observe(check, keys);
    if (!seen) co_return check.skip();

    auto state = watch::recall<State>(check);
    advance(state, std::move(*seen), check.now(), check.current_time());
    std::erase_if(state.missteps, [&](const Misstep& misstep) {
        return !misstep.lasts && check.now() - misstep.first_seen >= watch::duration_of(check, report_for);
    });
    for (const Misstep& misstep : state.missteps) {
        check.report(*misstep.tag, dnssec::apex_query(check, misstep.tag == &ds_early ? RrType::ds : RrType::dnskey),
                     {{"keytags", watch::keytags_of(misstep.keys)}, {"until", misstep.until}});
    }
    remember(check, state);
}

}  // namespace

extern const TestCase testcase{
    .id = "Watch03",
    .title = "Key rollovers wait for caches",
    .run = run,
    .tags = {&withdrawn_for_ds, &withdrawn_for_signatures, &signs_early, &ds_early, &stopped},
    .thresholds = {&report_for},
};

}  // namespace zonewarden::watch03
