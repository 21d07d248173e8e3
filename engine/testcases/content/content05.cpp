#include "engine/testcases/content/content05.hpp"

#include <algorithm>

#include "engine/check/check.hpp"
#include "engine/testcases/content/content.hpp"
#include "engine/testcases/names/dangling.hpp"

namespace zonewarden::content05 {

extern const TestCase testcase;

namespace {

constexpr std::size_t new_targets_per_run = 32;
constexpr std::size_t max_dangling_remembered = 64;

constexpr Tag unregistered{
    .name = "C05_TARGET_UNREGISTERED",
    .level = Level::error,
    .message = "Records lead to names in domains that are not registered ({count} found): {examples}.",
    .why = "Anyone can register such a domain, and then answer for these names or receive their mail.",
    .remedy = "Remove or correct the records, or register the domain yourself.",
    .reference = "RFC 1912, section 2.4",
};
constexpr Tag missing{
    .name = "C05_TARGET_MISSING",
    .level = Level::warning,
    .message = "Records lead to names that do not exist ({count} found): {examples}.",
    .why = "These records do not work. If the name was a cloud service's, another customer may be able to claim it.",
    .remedy = "Remove or correct the records.",
    .reference = "RFC 1912, section 2.4",
};
constexpr Tag lame{
    .name = "C05_TARGET_LAME",
    .level = Level::warning,
    .message = "Records lead to zones whose servers give no answer ({count} found): {examples}.",
    .why =
        "These records do not work. If the zone was deleted at a DNS provider, another customer may create it again.",
    .remedy = "Remove or correct the records, or fix the delegation of the zone that they lead to.",
    .reference = "RFC 1912, section 2.8",
};

struct Progress {
    static Progress decode(BytesView memory) {
        WireReader reader(memory);
        Progress progress{.last = reader.name()};
        while (reader.ok() && reader.remaining() > 0) progress.dangling.push_back(reader.name());
        return reader.ok() ? progress : Progress();
    }
    Bytes encode() const {
        Bytes out(last.wire());
        for (const Name& name : dangling) out += name.wire();
        return out;
    }

    Name last;  // the targets after this one are next
    Names dangling;
};

// Null if the target works.
Task<const Tag*> fault_of(Check& check, const Target& target) {
    const auto dangling =
        co_await names::check_target(check, target.name, target.is_child_zone() ? RrType::soa : RrType::a);
    if (!dangling) co_return nullptr;
    if (dangling->kind == names::Dangling::Kind::lame) co_return &lame;
    co_return dangling->kind == names::Dangling::Kind::unregistered ? &unregistered : &missing;
}

std::string describe(const Target& target) {
    const std::string record = target.owner.text() + '/' + to_text(target.type);
    return target.is_child_zone() ? record : record + " -> " + target.name.text();
}

Task<> run(Check& check) {
    const auto summary = content::summary_for(check);
    if (!summary) co_return;
    const std::vector<Target>& targets = summary->targets;
    const auto faults = co_await when_all(targets, [&check](const Target& target) { return fault_of(check, target); });

    const Progress before = Progress::decode(check.earlier());
    Progress progress{.last = before.last};
    std::map<const Tag*, Tally> tallies;
    for (std::size_t index = 0; index < targets.size(); ++index) {
        const Target& target = targets[index];
        if (!contains(before.dangling, target.name)) progress.last = target.name;
        if (faults[index] == nullptr) continue;
        // The worst kind is remembered first, so that many lesser faults cannot crowd it out.
        progress.dangling.insert(faults[index] == &unregistered ? progress.dangling.begin() : progress.dangling.end(),
                                 target.name);
        tallies[faults[index]].add([&] { return describe(target); });
    }
    for (const auto& [tag, tally] : tallies) check.report(*tag, {{"count", tally.count}, {"examples", tally.examples}});
    progress.dangling.resize(std::min(progress.dangling.size(), max_dangling_remembered));
    sort_unique(progress.dangling);
    check.remember(progress.encode(), progress.dangling == before.dangling && targets.size() < new_targets_per_run);
    check.forget_unexamined();
}

}  // namespace

std::vector<Target> targets_due(const std::vector<Target>& all, const RunOptions& options) {
    const auto memory = options.memory.find(testcase.id);
    const Progress progress = memory == options.memory.end() ? Progress() : Progress::decode(memory->second);
    const auto first_after = [&all](const Name& name) {
        const auto is_reached = [&name](const Target& target) { return target.name <= name; };
        return static_cast<std::size_t>(std::partition_point(all.begin(), all.end(), is_reached) - all.begin());
    };
    std::vector<Target> due;
    for (const Name& name : progress.dangling) {
        const std::size_t after = first_after(name);
        if (after > 0 && all[after - 1].name == name) due.push_back(all[after - 1]);
    }
    const std::size_t wanted = std::min(all.size(), due.size() + new_targets_per_run);
    for (std::size_t index = first_after(progress.last); due.size() < wanted; ++index) {
        const Target& target = all[index % all.size()];
        if (!contains(progress.dangling, target.name)) due.push_back(target);
    }
    return due;
}

extern const TestCase testcase{
    .id = "Content05",
    .title = "The zone's records lead to names that exist",
    .run = run,
    .tags = {&unregistered, &missing, &lame},
};

}  // namespace zonewarden::content05
