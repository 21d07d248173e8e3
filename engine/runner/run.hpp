#pragma once

#include "engine/check/run_context.hpp"

namespace zonewarden {

// Runs the test cases on one zone, each once and in the right order, and makes the report.
class Run {
public:
    Run(Network& network, SharedCache& cache, SharedLookups& lookups, DigestCache& digest_cache,
        const Settings& settings, const RunOptions& options, const Name& zone);

    Task<Report> execute();
    RunContext& context() { return context_; }
    // Runs the test case if nobody has. Null if it is not enabled.
    Task<const TestResult*> result_of(const TestCase& testcase);

private:
    struct Entry {
        TestResult result;  // has its test case once that has started
        bool finished = false;
        WaitList waiters;
    };

    static void conclude(Check& check, TestResult& result);
    // Runs Basic02 and Basic03. Returns what becomes of the test cases that need a server, if none works.
    Task<std::optional<Completion>> find_working_server();
    Task<> discover_early();

    RunContext context_;
    Clock& clock_;
    TestSet enabled_;
    TestSet due_;
    std::vector<Entry> entries_;  // as in the catalogue
    std::string internal_error_;
};

}  // namespace zonewarden
