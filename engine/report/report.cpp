#include "engine/report/report.hpp"

#include <algorithm>

namespace zonewarden {

bool TestResult::reported(const Tag& tag) const { return std::find(tags.begin(), tags.end(), &tag) != tags.end(); }

std::optional<Level> Report::worst() const {
    std::optional<Level> level;
    for (const TestResult& result : results) {
        for (const Finding& finding : result.findings) level = std::max(level.value_or(finding.level), finding.level);
    }
    return level;
}

const TestResult* Report::result_of(const TestCase& testcase) const {
    const auto found = std::find_if(results.begin(), results.end(),
                                    [&testcase](const TestResult& result) { return result.testcase == &testcase; });
    return found == results.end() ? nullptr : &*found;
}

}  // namespace zonewarden
