#include "daemon/cli/print_report.hpp"

#include <fmt/format.h>

#include <array>
#include <map>

#include "daemon/cli/commands.hpp"
#include "engine/base/text.hpp"
#include "engine/report/render.hpp"
#include "engine/runner/catalogue.hpp"
#include "engine/testcases/health/summary.hpp"

namespace zonewarden {
namespace {

constexpr std::size_t message_indent = 12;

// Zonemaster's specifications define pass, warning and fail.
std::string_view outcome_of(const Report& report) {
    constexpr std::array<std::string_view, 4> by_status{"pass", "warning", "fail", "unknown"};
    return by_status.at(static_cast<std::size_t>(exit_status_of(report)));
}

std::string finding_as_json(const Finding& finding, const Report& report, const ReportStyle& style) {
    std::string extra;
    if (const std::string dig = dig_command(finding, style.port); !dig.empty()) extra += ",\"dig\":" + json_string(dig);
    if (const Finding* cause = health01::explaining_cause(finding, health01::causes_in(report))) {
        extra += fmt::format(R"(,"explained_by":"{}")", cause->tag->name);
    }
    if (finding.tag->nature == Nature::advice) extra += R"(,"advice":true)";
    return fmt::format(R"({{"module":"{}","testcase":"{}","tag":"{}","level":"{}","args":{},"message":{}{}}})",
                       finding.testcase->module(), finding.testcase->id, finding.tag->name, to_text(finding.level),
                       to_json(finding.arguments), json_string(finding.message()), extra);
}

// "example.org is down. The signature over ...", and what to do about it. Empty if Health01 was not run.
std::string health_as_text(const Report& report, const Palette& palette) {
    if (report.result_of(health01::testcase) == nullptr) return {};
    constexpr std::array<std::pair<std::string_view, Level>, 5> phrases{
        {{"works", Level::info},
         {"is degraded", Level::warning},
         {"is at risk", Level::error},
         {"is down", Level::critical},
         {"cannot be judged from here", Level::warning}}};
    const Health health = health01::health_in(report);
    const auto& [phrase, colour] = phrases.at(static_cast<std::size_t>(health));
    const std::string lead = fmt::format("{} {}.", palette.bold(report.zone.text()), palette.of_level(colour, phrase));
    for (const Finding& cause : health01::causes_in(report)) {
        if (health_of(cause) != health) continue;
        return fmt::format("{} {}\n{}\n", lead, terminal_safe(cause.message()),
                           indented(std::string(cause.tag->remedy), 2));
    }
    return lead + "\n";
}

std::string finding_as_text(const Finding& finding, const Report& report, const ReportStyle& style) {
    std::string note = finding.tag->nature == Nature::advice ? "  (advice)" : "";
    if (const Finding* cause = health01::explaining_cause(finding, health01::causes_in(report))) {
        note = fmt::format("  (follows from {})", cause->tag->name);
    }
    const Palette& palette = style.palette;
    std::string text =
        fmt::format("  {}{}  {}{}\n", palette.of_level(finding.level, fmt::format("{:<10}", to_text(finding.level))),
                    finding.testcase->id, palette.bold(finding.tag->name), note);
    text += indented(terminal_safe(finding.message()), message_indent);
    if (const std::string dig = dig_command(finding, style.port); !dig.empty() && finding.level >= Level::notice) {
        text += std::string(message_indent, ' ') + palette.faint(dig) + "\n";
    }
    return text;
}

std::string counts_text(const Report& report, std::size_t ignored) {
    std::map<Level, std::size_t> findings;
    std::map<Completion, std::size_t> testcases;
    for (const TestResult& result : report.results) {
        if (result.testcase != &system_testcase) ++testcases[result.completion];
        for (const Finding& finding : result.findings) ++findings[finding.level];
    }
    std::vector<std::string> parts;
    if (findings.contains(Level::critical)) parts.push_back(fmt::format("{} critical", findings[Level::critical]));
    for (const Level level : {Level::error, Level::warning, Level::notice}) {
        if (findings.contains(level)) parts.push_back(counted(findings[level], to_lower(to_text(level))));
    }
    if (ignored > 0) parts.push_back(fmt::format("{} ignored", ignored));

    std::string text = parts.empty() ? "no findings" : joined(parts, ", ");
    text += " in " + counted(testcases[Completion::complete] + testcases[Completion::not_applicable], "test case");
    if (testcases.contains(Completion::skipped)) text += fmt::format("; {} skipped", testcases[Completion::skipped]);
    if (testcases.contains(Completion::inconclusive)) {
        text += fmt::format("; {} inconclusive", testcases[Completion::inconclusive]);
    }
    return text;
}

}  // namespace

std::string counted(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

int exit_status_of(const Report& report) {
    if (!report.local_failure.empty()) return exit_could_not_run;
    const Level worst = report.worst().value_or(Level::info);
    if (worst >= Level::error) return 2;
    if (worst == Level::warning) return 1;
    // An inconclusive run does not pass, even without findings.
    const TestResult* whole = report.result_of(system_testcase);
    return whole != nullptr && whole->completion == Completion::inconclusive ? exit_could_not_run : 0;
}

std::string report_as_json(const Report& report, const ReportStyle& style) {
    std::vector<std::string> results;
    for (const TestResult& result : report.results) {
        for (const Finding& finding : result.findings) {
            if (finding.level >= style.level) results.push_back(finding_as_json(finding, report, style));
        }
    }
    std::vector<std::string> causes;
    for (const Finding& cause : health01::causes_in(report)) causes.push_back(finding_as_json(cause, report, style));
    return fmt::format(R"({{"zone":{},"outcome":"{}","health":"{}","causes":[{}],"results":[{}]}})"
                       "\n",
                       json_string(report.zone.text()), outcome_of(report), to_text(health01::health_in(report)),
                       fmt::join(causes, ","), fmt::join(results, ","));
}

std::string report_as_text(const Report& report, const ReportStyle& style, std::size_t ignored) {
    constexpr std::array colour_by_status{Level::info, Level::warning, Level::error, Level::warning};
    const Level colour = colour_by_status.at(static_cast<std::size_t>(exit_status_of(report)));
    std::string text = health_as_text(report, style.palette);
    text += fmt::format("{}: {} ({})\n", style.palette.bold(report.zone.text()),
                        style.palette.of_level(colour, outcome_of(report)), counts_text(report, ignored));

    // The worst first, so that the cause is not buried under notices.
    for (const Level rank : {Level::critical, Level::error, Level::warning, Level::notice, Level::info}) {
        for (const TestResult& result : report.results) {
            for (const Finding& finding : result.findings) {
                if (finding.level < style.level || std::max(finding.level, Level::info) != rank) continue;
                text += finding_as_text(finding, report, style);
            }
        }
    }
    return text;
}

}  // namespace zonewarden
