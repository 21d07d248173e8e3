// The apex's MX set and SPF policy, and watched names without an expectation, are what they were.
#include <algorithm>
#include <map>
#include <set>

#include "engine/testcases/names/answers.hpp"
#include "engine/testcases/names/history.hpp"
#include "engine/testcases/names/values.hpp"
#include "engine/testcases/watch/memory.hpp"
#include "engine/testcases/zone/apex.hpp"
#include "engine/testcases/zone/spf.hpp"

namespace zonewarden::names03 {
namespace {

using names::History;
using names::ValueSet;

// The daemon confirms a finding over several runs, so a change must be reported for a while and not just once.
constexpr Threshold report_for{"REPORT_CHANGE_SECONDS", 86400};
// A larger set is remembered by its digest.
constexpr std::size_t max_remembered_octets = 4096;
constexpr std::uint8_t memory_version = 1;

constexpr std::string_view remedy =
    "Nothing, if it was planned. Otherwise restore the records, and find out who changed them.";

constexpr Tag changed{
    .name = "NM03_RECORDS_CHANGED",
    .level = Level::notice,
    .message = "The {rrtype} set of {name} changed from [{before}] to [{after}], as first seen at {since}.",
    .identity = "name rrtype before after",
    .why = "A change that nobody planned sends users or mail to the wrong place.",
    .remedy = remedy,
    .reference = "RFC 2181, section 5",
};
constexpr Tag spf_changed{
    .name = "NM03_SPF_CHANGED",
    .level = Level::notice,
    .message = "The SPF policy of {name} changed from [{before}] to [{after}], as first seen at {since}.",
    .identity = "before after",
    .why = "The policy says who may send the domain's mail. A wrong one has mail rejected, or lets others forge it.",
    .remedy = remedy,
    .reference = "RFC 7208, section 3",
};

// The first octet of a remembered value says what the rest is.
constexpr char data_mark = 'd';
constexpr char cname_mark = 'c';
constexpr char digest_mark = 'h';

struct Subject {
    enum class Kind : std::uint8_t { watched, apex_mx, apex_spf };

    std::uint32_t key() const {
        Bytes parts(question.name.wire());
        put_u16(parts, static_cast<std::size_t>(question.type));
        put_u8(parts, kind == Kind::apex_spf ? 1 : 0);
        return watch::fingerprint(parts);
    }

    Question question;
    Kind kind;
};

std::vector<Subject> subjects_of(const Check& check) {
    const Question mx{check.zone(), RrType::mx};
    const Question txt{check.zone(), RrType::txt};
    std::vector<Question> without_expectation = names::watched_questions(check);
    bool wants_mx = true;
    bool wants_spf = true;
    for (const WatchedName& watched : check.options().names) {
        const Question question{watched.name_in(check.zone()), watched.type};
        if (watched.has_expectation()) std::erase(without_expectation, question);
        // `has` leaves room for other records, whose changes are still of interest.
        if (question == mx && !watched.is.empty()) wants_mx = false;
        if (question == txt && (!watched.is.empty() || std::ranges::any_of(watched.has, spf::is_policy))) {
            wants_spf = false;
        }
    }
    std::vector<Subject> subjects;
    if (wants_mx && !contains(without_expectation, mx)) subjects.push_back({mx, Subject::Kind::apex_mx});
    if (wants_spf && !contains(without_expectation, txt)) subjects.push_back({txt, Subject::Kind::apex_spf});
    for (Question& question : without_expectation) subjects.push_back({std::move(question), Subject::Kind::watched});
    return subjects;
}

// Behind a CNAME, the records of another zone are its own business: a CDN changes them all the time.
Task<std::optional<ValueSet>> values_in(Check& check, const Subject& subject, const names::Version& version) {
    std::optional<Records> records = version.records;
    if (version.cnames.empty() && !version.ends_in_zone) {
        records = co_await names::final_records(check, version, subject.question);
    }
    if (!records) co_return std::nullopt;

    ValueSet values = subject.kind == Subject::Kind::apex_spf ? spf::policies_in(*records) : names::values_of(*records);
    for (Bytes& value : values) value.insert(value.begin(), data_mark);
    for (const Name& target : version.cnames) values.push_back(cname_mark + Bytes(target.wire()));
    sort_unique(values);
    // Names01 reports a watched name that is missing.
    if (values.empty() && subject.kind == Subject::Kind::watched) co_return std::nullopt;
    co_return values;
}

void replace_by_digest_if_large(ValueSet& values) {
    std::size_t octets = 0;
    for (const Bytes& value : values) octets += value.size();
    if (octets <= max_remembered_octets && values.size() <= watch::max_list_size) return;
    Bytes parts;
    for (const Bytes& value : values) put_u32(parts, watch::fingerprint(value));
    values.assign(1, Bytes(1, digest_mark));
    put_u32(values.front(), watch::fingerprint(parts));
}

Task<bool> serials_differ(Check& check, const Servers& servers) {
    std::set<std::uint32_t> serials;
    for (const auto& [server, serial] : co_await apex::serials_of(check, servers)) serials.insert(serial);
    co_return serials.size() > 1;
}

// Nothing if this run shows nothing to compare.
Task<std::optional<names::Observation>> observe(Check& check, const Servers& servers, const Subject& subject) {
    const RrType type = subject.question.type;
    std::optional<names::Observation> seen;
    for (const names::Version& version : co_await names::ask_versions(check, servers, subject.question)) {
        auto values = co_await values_in(check, subject, version);
        if (!values) continue;
        if (!seen) {
            seen = {.values = std::move(*values),
                    .may_vary = names::is_address_type(type) || type == RrType::cname,
                    .time = check.now()};
        } else if (*values != seen->values) {
            seen->agreed = false;
            append(seen->values, *values);
        }
    }
    if (!seen) co_return seen;
    // Servers that differ while a new version of the zone spreads are no sign of round robin.
    if (!seen->agreed && (!seen->may_vary || co_await serials_differ(check, servers))) co_return std::nullopt;
    sort_unique(seen->values);
    replace_by_digest_if_large(seen->values);
    co_return seen;
}

Value::Texts texts_of(RrType type, const ValueSet& values) {
    Value::Texts texts;
    for (const BytesView value : values) {
        const BytesView rest = value.substr(value.empty() ? 0 : 1);
        if (value.starts_with(cname_mark)) {
            texts.push_back("CNAME " + names::value_text(RrType::cname, rest));
        } else if (value.starts_with(digest_mark)) {
            texts.push_back("a large set with the digest " + to_hex(rest));
        } else {
            texts.push_back(names::value_text(type, rest));
        }
    }
    return texts;
}

void report(Check& check, const Subject& subject, const History::Change& change) {
    const Question& question = subject.question;
    check.report(subject.kind == Subject::Kind::apex_spf ? spf_changed : changed, names::query_for(question),
                 {{"name", question.name},
                  {"rrtype", question.type},
                  {"before", texts_of(question.type, change.before)},
                  {"after", texts_of(question.type, change.after)},
                  {"since", change.since}});
}

// By Subject::key(). What cannot be read counts as no history.
std::map<std::uint32_t, History> recall(const Check& check) {
    std::map<std::uint32_t, History> histories;
    WireReader reader(check.earlier());
    if (reader.u8() != memory_version) return histories;
    while (reader.ok() && reader.remaining() > 0) {
        const std::uint32_t key = reader.u32();
        histories[key] = History::read(reader, check.zone().wire());
    }
    if (!reader.ok()) histories.clear();
    return histories;
}

Task<> run(Check& check) {
    const std::vector<Subject> subjects = subjects_of(check);
    const Servers& servers = (co_await check.delegation()).servers;
    const auto observations =
        co_await when_all(subjects, [&](const Subject& subject) { return observe(check, servers, subject); });

    auto histories = recall(check);
    bool important = histories.size() > subjects.size();
    Bytes memory(1, static_cast<char>(memory_version));
    for (std::size_t index = 0; index < subjects.size(); ++index) {
        const auto& seen = observations[index];
        const std::uint32_t key = subjects[index].key();
        const bool is_new = !histories.contains(key);
        if (is_new && !seen) continue;
        History& history = histories[key];
        if (history.change && check.now() - history.change->since >= watch::duration_of(check, report_for)) {
            history.change.reset();
            important = true;
        }
        if (is_new && seen) history.current = seen->values;
        if ((seen && history.update(*seen)) || is_new) important = true;
        if (history.change) report(check, subjects[index], *history.change);
        put_u32(memory, key);
        history.write(memory, check.zone().wire());
    }
    check.remember(std::move(memory), !important);
    check.forget_unexamined();
}

}  // namespace

extern const TestCase testcase{
    .id = "Names03",
    .title = "Watched names, the MX set and the SPF policy have not changed",
    .run = run,
    .tags = {&changed, &spf_changed},
    .thresholds = {&report_for},
};

}  // namespace zonewarden::names03
