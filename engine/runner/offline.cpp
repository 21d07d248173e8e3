#include "engine/runner/offline.hpp"

#include <stdexcept>

#include "engine/runner/catalogue.hpp"
#include "engine/runner/run.hpp"

namespace zonewarden {
namespace {

class NoTransport final : public Transport {
public:
    std::unique_ptr<Channel> open(const IpAddress& /*server*/, Protocol /*protocol*/, Bytes /*query*/,
                                  ChannelListener& /*listener*/) override {
        throw std::logic_error("an offline run tried to send a query");
    }
};

}  // namespace

Task<Report> check_offline(Clock& clock, const Settings& settings, Name zone, RunOptions options, WallTime now) {
    const std::vector<RecordedExchange> no_exchanges;
    options.replay = &no_exchanges;
    options.replay_time = now;
    NoTransport transport;
    Network network{clock, transport, Pacer(clock, settings.pacing)};
    SharedCache cache(clock);
    SharedLookups lookups;
    DigestCache digests;
    Run run(network, cache, lookups, digests, settings, options, zone);

    Report report{.zone = zone, .started = now};
    for (const TestCase* testcase : catalogue()) {
        const TestResult* result = co_await run.result_of(*testcase);
        if (result == nullptr) continue;
        if (result->completion == Completion::inconclusive) {
            report.local_failure = std::string(testcase->id) + " has no result";
        }
        report.results.push_back(*result);
    }
    co_return report;
}

}  // namespace zonewarden
