#include "tests/support/outcome.hpp"

#include <doctest/doctest.h>

#include <set>
#include <sstream>
#include <stdexcept>

#include "engine/check/testcase.hpp"
#include "engine/runner/catalogue.hpp"

namespace zonewarden::testing {
namespace {

std::set<std::pair<const TestCase*, const Tag*>>& produced() {
    static std::set<std::pair<const TestCase*, const Tag*>> pairs;
    return pairs;
}

std::vector<std::string> arguments_needed_by(const Tag& tag) {
    std::vector<std::string> names;
    std::istringstream identity{std::string(tag.identity)};
    for (std::string name; identity >> name;) names.push_back(name);
    std::istringstream message{std::string(tag.message)};
    for (std::string name; std::getline(message, name, '{') && std::getline(message, name, '}');) names.push_back(name);
    return names;
}

void verify(const Finding& finding) {
    const Tag& tag = *finding.tag;
    const std::string title = std::string(finding.testcase->id) + " " + std::string(tag.name);
    if (!contains(finding.testcase->tags, &tag) && !contains(common_tags(), &tag)) {
        FAIL_CHECK(title, " is not declared by its test case");
    }
    for (const std::string& name : arguments_needed_by(tag)) {
        if (finding.argument(name) == nullptr) FAIL_CHECK(title, " lacks the argument ", name);
    }
    if (tag.level >= Level::notice && (tag.why.empty() || tag.remedy.empty() || tag.reference.empty())) {
        FAIL_CHECK(title, " lacks its why, remedy or reference");
    }
}

}  // namespace

Outcome::Outcome(Report report) : report_(std::move(report)) {
    for (const TestResult& each : report_.results) {
        std::set<std::pair<std::string_view, std::string>> identities;
        for (const Finding& found : each.findings) {
            verify(found);
            produced().emplace(found.testcase, found.tag);
            // Below NOTICE nothing is diffed, so nothing needs an identity.
            if (found.level >= Level::notice && !identities.emplace(found.tag->name, found.identity()).second) {
                FAIL_CHECK("two findings of ", std::string(found.tag->name), " have one identity", text());
            }
        }
    }
}

std::string Outcome::tags(Level from) const {
    std::set<std::string_view> names;
    for (const TestResult& each : report_.results) {
        for (const Finding& found : each.findings) {
            if (found.level >= from) names.insert(found.tag->name);
        }
    }
    std::string joined;
    for (const auto name : names) joined.append(joined.empty() ? "" : " ").append(name);
    return joined;
}

std::vector<const Finding*> Outcome::findings(std::string_view tag) const {
    if (find_tag(tag).empty() && std::none_of(common_tags().begin(), common_tags().end(),
                                              [tag](const Tag* common) { return common->name == tag; })) {
        throw std::invalid_argument("there is no tag " + std::string(tag));
    }
    std::vector<const Finding*> matching;
    for (const TestResult& each : report_.results) {
        for (const Finding& found : each.findings) {
            if (found.tag->name == tag) matching.push_back(&found);
        }
    }
    return matching;
}

const Finding& Outcome::finding(std::string_view tag) const {
    const auto matching = findings(tag);
    if (matching.size() != 1) throw std::runtime_error("not exactly one " + std::string(tag) + " in:" + text());
    return *matching.front();
}

std::string Outcome::arg(std::string_view tag, std::string_view name) const {
    std::string joined;
    for (const Finding* found : findings(tag)) {
        const Value* value = found->argument(name);
        joined.append(joined.empty() ? "" : " | ").append(value != nullptr ? value->text() : "(missing)");
    }
    return joined;
}

Servers Outcome::servers(std::string_view tag) const {
    Servers named;
    for (const Finding* found : findings(tag)) {
        for (const Server& server : found->servers()) named.push_back(server);
    }
    sort_unique(named);
    return named;
}

const TestResult& Outcome::result(std::string_view testcase) const {
    const TestCase* wanted = find_testcase(testcase);
    const TestResult* found = wanted != nullptr ? report_.result_of(*wanted) : nullptr;
    if (found == nullptr) throw std::runtime_error(std::string(testcase) + " is not in the report");
    return *found;
}

std::string Outcome::text(Level from) const {
    std::ostringstream out;
    for (const TestResult& each : report_.results) {
        for (const Finding& found : each.findings) {
            if (found.level < from) continue;
            out << "\n    " << to_text(found.level) << ' ' << each.testcase->id << ' ' << found.tag->name << ": "
                << found.message();
        }
    }
    return out.str() + "\n";
}

std::vector<std::string> tags_never_produced() {
    std::vector<std::string> missing;
    for (const TestCase* testcase : catalogue()) {
        for (const Tag* tag : testcase->tags) {
            if (tag->level < Level::warning || produced().contains({testcase, tag})) continue;
            missing.push_back(std::string(testcase->id) + " " + std::string(tag->name));
        }
    }
    return missing;
}

std::ostream& operator<<(std::ostream& out, const Outcome& outcome) { return out << outcome.text(); }

}  // namespace zonewarden::testing
