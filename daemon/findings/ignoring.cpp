#include "daemon/findings/ignoring.hpp"

#include "engine/base/stable_hash.hpp"

namespace zonewarden {
namespace {

// The upper half of a mark stands for the test case.
constexpr std::uint64_t testcase_bits = 0xFFFFFFFF00000000U;

std::uint64_t mark_of(const TestCase& testcase) { return StableHash().add(testcase.id).value() & testcase_bits; }

std::uint64_t mark_of(const Finding& finding, const Server& member) {
    StableHash hash;
    hash.add(finding.tag->name).add(finding.identity()).add(member.ns.wire()).add(member.address.bytes());
    return mark_of(*finding.testcase) | (hash.value() & ~testcase_bits);
}

}  // namespace

bool survives_ignore(Finding& finding, const DiffContext& context, Marks& hidden) {
    if (context.settings.ignore.empty()) return true;
    const Finding whole = finding;
    const bool survives = context.settings.apply_ignore(finding, context.wall_time, context.servers);
    const Servers remaining = survives ? finding.servers() : Servers();
    if (!survives) hidden.push_back(mark_of(whole, {}));
    for (const Server& member : whole.servers()) {
        if (!contains(remaining, member)) hidden.push_back(mark_of(whole, member));
    }
    sort_unique(hidden);
    return survives;
}

bool was_hidden(const Finding& finding, const Servers& joined, const Marks& hidden) {
    const auto is_marked = [&](const Server& member) { return contains(hidden, mark_of(finding, member)); };
    return joined.empty() ? is_marked({}) : std::all_of(joined.begin(), joined.end(), is_marked);
}

void forget_hidden(const TestCase& testcase, Marks& hidden) {
    if (hidden.empty()) return;
    std::erase_if(hidden, [own = mark_of(testcase)](std::uint64_t mark) { return (mark & testcase_bits) == own; });
}

}  // namespace zonewarden
