#include "daemon/findings/broken_parent.hpp"

#include "engine/runner/catalogue.hpp"
#include "engine/runner/system.hpp"
#include "engine/testcases/health/health01.hpp"

namespace zonewarden {

void hold_back_symptoms_of_parent(Report& report) {
    const TestResult* health = report.result_of(health01::testcase);
    const TestResult* whole = report.result_of(system_testcase);
    if (health == nullptr || !health->reported(health01::parent_broken)) return;
    if (whole == nullptr || !whole->reported(cannot_continue)) return;
    for (TestResult& result : report.results) {
        if (result.testcase->needs_delegation) result = {result.testcase, Completion::skipped};
    }
}

}  // namespace zonewarden
