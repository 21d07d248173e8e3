// Watched names have the values that `is`, `has` and `within` expect, on each server.
#include <algorithm>

#include "engine/testcases/names/answers.hpp"
#include "engine/testcases/names/values.hpp"

namespace zonewarden::names02 {
namespace {

constexpr std::string_view why =
    "The record was changed by mistake or by an attacker, or some servers have another version of the zone.";
constexpr std::string_view remedy = "Restore the record. If the change was planned, update the zone's `names`.";
constexpr std::string_view reference = "RFC 2181, section 5";

constexpr Tag unexpected{
    .name = "NM02_UNEXPECTED_RRSET",
    .level = Level::error,
    .message = "The {rrtype} set of {name} should be [{expected}], but is [{found}] on {servers}.",
    .identity = "name rrtype expected",
    .why = why,
    .remedy = remedy,
    .reference = reference,
};
constexpr Tag lacking{
    .name = "NM02_RECORD_MISSING",
    .level = Level::error,
    .message = "The {rrtype} set of {name} should include [{expected}], but is [{found}] on {servers}.",
    .identity = "name rrtype expected",
    .why = why,
    .remedy = remedy,
    .reference = reference,
};
constexpr Tag out_of_range{
    .name = "NM02_ADDRESS_OUT_OF_RANGE",
    .level = Level::error,
    .message = "The {rrtype} records of {name} should be within [{expected}], but are [{found}] on {servers}.",
    .identity = "name rrtype expected",
    .why = why,
    .remedy = remedy,
    .reference = reference,
};
constexpr Tag as_expected{
    .name = "NM02_AS_EXPECTED",
    .level = Level::info,
    .message = "The {rrtype} set of {name} is as expected.",
};

using Values = std::vector<Bytes>;

struct Found {
    Values values;
    Servers servers;
};

// Names01 reports the servers that have no records.
Task<std::vector<Found>> find_values(Check& check, const Question& question) {
    std::vector<Found> found;
    const Servers& servers = (co_await check.all_ns()).servers;
    for (const names::Version& version : co_await names::ask_versions(check, servers, question)) {
        const auto records = co_await names::final_records(check, version, question);
        if (records && !records->empty()) found.push_back({names::values_of(*records), version.servers});
        if (records) continue;
        for (const Server& server : version.servers) check.note_unexamined(server.address);
    }
    co_return found;
}

Value::Texts texts_of(RrType type, const Values& values) {
    Value::Texts texts;
    for (const Bytes& value : values) texts.push_back(names::value_text(type, value));
    return texts;
}

// Whether `holds` is true on every server.
template <class Holds>
bool require(Check& check, const Tag& tag, const Question& question, const std::vector<Found>& found,
             const Value::Texts& expected, Holds holds) {
    if (expected.empty()) return true;
    Found wrong;
    for (const auto& [values, servers] : found) {
        if (holds(values)) continue;
        append(wrong.values, values);
        append(wrong.servers, servers);
    }
    check.report_servers(tag, names::query_for(question), wrong.servers,
                         {{"name", question.name},
                          {"rrtype", question.type},
                          {"expected", expected},
                          {"found", texts_of(question.type, wrong.values)}});
    return wrong.servers.empty();
}

bool require_ranges(Check& check, const Question& question, const std::vector<Found>& found,
                    const std::vector<Prefix>& ranges) {
    Value::Texts expected;
    for (const Prefix& range : ranges) expected.push_back(range.text());
    const auto is_in_range = [&ranges](const Bytes& value) {
        const auto address = IpAddress::from_bytes(value);
        return address && std::ranges::any_of(ranges, [&](const Prefix& range) { return range.contains(*address); });
    };
    return require(check, out_of_range, question, found, expected,
                   [&](const Values& values) { return std::ranges::all_of(values, is_in_range); });
}

Task<> examine(Check& check, const WatchedName& watched) {
    if (!watched.has_expectation()) co_return;
    const Question question{watched.name_in(check.zone()), watched.type};
    const std::vector<Found> found = co_await find_values(check, question);
    const bool is = require(check, unexpected, question, found, texts_of(question.type, watched.is),
                            [&](const Values& values) { return values == watched.is; });
    const bool has = require(check, lacking, question, found, texts_of(question.type, watched.has),
                             [&](const Values& values) { return std::ranges::includes(values, watched.has); });
    const bool within = require_ranges(check, question, found, watched.within);
    if (is && has && within && !found.empty()) {
        check.report(as_expected, names::query_for(question), {{"name", question.name}, {"rrtype", question.type}});
    }

    // A range of the other address family is about the records of that family, if there are any.
    const bool is_ipv4 = question.type == RrType::a;
    const auto of_other_family = [&](const Prefix& each) { return (each.address.family() == Family::ipv4) != is_ipv4; };
    if (std::ranges::none_of(watched.within, of_other_family)) co_return;
    const Question other{question.name, is_ipv4 ? RrType::aaaa : RrType::a};
    require_ranges(check, other, co_await find_values(check, other), watched.within);
}

Task<> run(Check& check) {
    const WatchedNames& watched = check.options().names;
    if (std::ranges::none_of(watched, &WatchedName::has_expectation)) co_return check.not_applicable();
    co_await when_all(watched, [&check](const WatchedName& each) { return examine(check, each); });
}

}  // namespace

extern const TestCase testcase{
    .id = "Names02",
    .title = "Watched names have the expected values",
    .run = run,
    .tags = {&unexpected, &lacking, &out_of_range, &as_expected},
};

}  // namespace zonewarden::names02
