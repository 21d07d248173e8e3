#pragma once

#include <array>
#include <string>
#include <vector>

#include "engine/runner/engine.hpp"

namespace zonewarden {

// Keeps `check` from blaming zones for this host's network: without it, a host that lacks IPv6 would report every IPv6
// server as down.
class NetworkCheck {
public:
    explicit NetworkCheck(Engine& engine) : engine_(engine) {}

    // Asks the root servers, and returns a warning for each family or protocol that cannot be used.
    // Throws std::runtime_error if nothing can be tested. `has_source_address` only adds a hint to that message.
    Task<std::vector<std::string>> probe(bool has_source_address);
    // Keeps a run from using what does not work.
    void mark_blind_spots(RunOptions& options) const;
    // Sets the report's local failure if its odd replies come from an interception that began after probe().
    Task<> verify(Report& report);

private:
    Task<Reachability> probe_family(Family family);

    Engine& engine_;
    std::array<bool, families.size()> blind_{};
    std::array<Reachability, families.size()> tcp_{Reachability::unknown, Reachability::unknown};
};

}  // namespace zonewarden
