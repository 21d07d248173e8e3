#pragma once

#include <array>
#include <utility>

#include "engine/base/task.hpp"
#include "engine/runner/pulse_baseline.hpp"

// A pulse is a look at a zone between runs, with a query or two. It yields no finding, only a reason to run.
namespace zonewarden {

struct Network;
struct Settings;

struct PulseOptions {
    std::size_t turn = 0;  // selects the address, and should grow by one with each pulse
    std::array<bool, families.size()> blind{};
    std::array<bool, families.size()> tcp_blocked{};
    bool undelegated = false;  // the zone's servers are given, so they may have local addresses
};

struct PulseResult {
    enum class Change : std::uint8_t {
        none,
        partial,   // an address differs from the baseline, and some address works
        outage,    // an address differs, and none that was asked works
        recovery,  // the zone is down, and one of its failing queries got another reply
    };

    Change change = Change::none;
    // By index into PulseBaseline::targets, the states that differ.
    std::vector<std::pair<std::size_t, SoaState>> new_states;
    // An address of this family has newly failed, which is only true if the monitor's own network worked.
    std::array<bool, families.size()> had_failure{};
    bool had_timeout = false;  // one of those failures is a time-out
};

// The address at which the pulse begins. `baseline` must not be empty.
const IpAddress& first_address(const PulseBaseline& baseline, std::size_t turn);

// The arguments must outlive the task.
Task<PulseResult> take_pulse(Network& network, DigestCache& cache, const Settings& settings, const Name& zone,
                             const PulseBaseline& baseline, PulseOptions options);

}  // namespace zonewarden
