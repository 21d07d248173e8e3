#pragma once

#include <array>

#include "engine/testcases/chain/sources.hpp"

// Finds the copies of a zone's CDS and CDNSKEY records at a signaling name (RFC 9615, section 4.1).
namespace zonewarden::dnssec {

inline constexpr std::array signal_types{RrType::cds, RrType::cdnskey};

struct BootstrapSignal {
    enum class Status : std::uint8_t {
        found,
        absent,
        at_cut,
        unreachable,  // at the last cut of the route
        not_asked,    // that cut has only addresses that this run may not use
    };

    Status status = Status::unreachable;
    Route route;  // from the root to the zone that holds the name
    std::array<SignedSet, signal_types.size()> sets;
};

// Walks down from the root itself, since the signatures and the zone cuts on the way matter.
Task<BootstrapSignal> find_signal(Check& check, const Name& name);

}  // namespace zonewarden::dnssec
