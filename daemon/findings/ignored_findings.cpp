#include "daemon/findings/ignored_findings.hpp"

#include "daemon/findings/ignore_rules.hpp"
#include "engine/base/stable_hash.hpp"

namespace zonewarden {
namespace {

// The upper 32 bits of a hash identify the test case, so that forget_ignored() can find its entries.
constexpr std::uint64_t testcase_bits = 0xFFFFFFFF00000000U;

std::uint64_t hash_of(const TestCase& testcase) { return StableHash().add(testcase.id).value() & testcase_bits; }

std::uint64_t hash_of(const Finding& finding, const Server& server) {
    StableHash hash;
    hash.add(finding.tag->name).add(finding.identity()).add(server.ns.wire()).add(server.address.bytes());
    return hash_of(*finding.testcase) | (hash.value() & ~testcase_bits);
}

}  // namespace

bool apply_ignore_rules(Finding& finding, const DiffContext& context, IgnoredHashes& ignored) {
    if (context.settings.ignore.empty()) return true;
    const Finding whole = finding;
    const bool survives = remove_ignored(context.settings.ignore, finding, context.wall_time, context.servers);
    const Servers remaining = survives ? finding.servers() : Servers();
    if (!survives) ignored.push_back(hash_of(whole, {}));
    for (const Server& server : whole.servers()) {
        if (!contains(remaining, server)) ignored.push_back(hash_of(whole, server));
    }
    sort_unique(ignored);
    return survives;
}

bool was_ignored(const Finding& finding, const Servers& joined, const IgnoredHashes& ignored) {
    const auto is_listed = [&](const Server& server) { return contains(ignored, hash_of(finding, server)); };
    return joined.empty() ? is_listed({}) : std::all_of(joined.begin(), joined.end(), is_listed);
}

void forget_ignored(const TestCase& testcase, IgnoredHashes& ignored) {
    if (ignored.empty()) return;
    std::erase_if(ignored, [own = hash_of(testcase)](std::uint64_t hash) { return (hash & testcase_bits) == own; });
}

}  // namespace zonewarden
