#pragma once

#include "engine/net/exchange.hpp"
#include "engine/runner/engine.hpp"

// Tests of this host's own network. Every query is a new flow, as the first query to any server would be.
namespace zonewarden {

struct RootProbe {
    Reachability reachability = Reachability::unknown;
    // If it is up: the address that answered, and how quickly.
    IpAddress server;
    Duration round_trip{};
};

// Whether any root server answers with authority over this family and protocol.
Task<RootProbe> probe_root(Network& network, const Settings& settings, Family family, Protocol protocol);

// Sends a burst of queries to the root server that answered the `last` successful probe.
Task<NewFlows> probe_new_flows(Network& network, const Settings& settings, Family family, RootProbe last);

}  // namespace zonewarden
