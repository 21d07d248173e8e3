#pragma once

#include <memory>

#include "engine/check/settings.hpp"
#include "engine/net/clock.hpp"
#include "engine/net/transport.hpp"

namespace zonewarden {

// Totals since the engine was made.
struct EngineCounters {
    std::uint64_t queries = 0;  // transmissions, repeats included
    std::uint64_t unanswered = 0;
    std::uint64_t local_errors = 0;
    std::array<std::uint64_t, families.size()> replies{};
    Duration held_by_server_limit{};  // summed over queries
    Duration held_by_overall_limit{};
};

enum class Reachability : std::uint8_t {
    up,
    down,
    unknown,  // the root hints have no address of this family, or this host failed to ask
};

// Zone in, findings out. Any number of runs may be under way at once; they must end before the engine does.
class Engine {
public:
    Engine(Clock& clock, Transport& transport, Settings settings);
    ~Engine();

    // Never fails for what the network does. Destroying the task cancels the run.
    Task<Report> check(Name zone, RunOptions options);
    // Asks the root servers, never a cache, whether the DNS can be reached over this family.
    Task<Reachability> probe(Family family);

    // Runs that are under way keep the settings that they started with.
    void reconfigure(Settings settings);
    const Settings& settings() const;
    EngineCounters counters() const;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace zonewarden
