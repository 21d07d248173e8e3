// `zonewarden explain`: what a tag means, or which tags a test case has.
#include <fmt/core.h>

#include "daemon/cli/commands.hpp"
#include "daemon/cli/terminal.hpp"
#include "daemon/config/values.hpp"
#include "engine/base/text.hpp"
#include "engine/runner/catalogue.hpp"

namespace zonewarden {
namespace {

std::string explanation(const Tag& tag, std::string_view owner, const Palette& palette) {
    std::string text =
        fmt::format("{}  {}\n{}\n", palette.bold(tag.name), palette.of_level(tag.level, to_text(tag.level)), owner);
    const auto add = [&](std::string_view heading, std::string_view body) {
        if (!body.empty()) text += "\n" + palette.bold(heading) + "\n" + indented(body, 2);
    };
    add("Message", tag.message);
    if (tag.nature == Nature::advice)
        add("Advice", "This describes a choice and not a fault. It fires no shipped alert.");
    add("Why it matters", tag.why);
    add("How to fix it", tag.remedy);
    add("Reference", tag.reference);
    return text;
}

std::string overview_of(const TestCase& testcase, const Palette& palette) {
    std::string text = fmt::format("{}: {}\n", palette.bold(testcase.id), testcase.title);
    for (const Tag* tag : testcase.tags) {
        text += fmt::format("  {}{}{}\n", palette.of_level(tag->level, fmt::format("{:<10}", to_text(tag->level))),
                            tag->name, tag->nature == Nature::advice ? "  (advice)" : "");
    }
    return text;
}

std::vector<std::string> explanations_of(const std::string& name, const Palette& palette) {
    std::vector<std::string> parts;
    if (const TestSet tests = TestSet::named(name); !tests.empty()) {
        for (const TestCase* testcase : catalogue()) {
            if (tests.contains(*testcase)) parts.push_back(overview_of(*testcase, palette));
        }
        return parts;
    }
    const std::string_view tag_name = parse_tag(name, {});
    for (const auto& [testcase, tag] : find_tag(tag_name)) {
        parts.push_back(explanation(*tag, fmt::format("{}: {}", testcase->id, testcase->title), palette));
    }
    for (const Tag* tag : common_tags()) {
        if (tag->name == tag_name && parts.empty()) parts.push_back(explanation(*tag, "Any test case", palette));
    }
    return parts;
}

int explain(const CommandLine& line) {
    if (line.operands().empty()) throw InputError("name a tag, as in `zonewarden explain B01_NO_CHILD`");
    std::vector<std::string> parts;
    for (const std::string& name : line.operands()) append(parts, explanations_of(name, Palette::for_output()));
    print(joined(parts, "\n"));
    return 0;
}

}  // namespace

const Command explain_command{
    .name = "explain",
    .operands = "TAG...",
    .summary = "Say what a tag means and how to fix it, or which tags a test case has",
    .run = explain,
};

}  // namespace zonewarden
