#pragma once

#include "engine/testcases/health/cause.hpp"
#include "engine/validate/chain.hpp"

// What a resolver learns about the zone from its parent.
namespace zonewarden::health01 {

struct Delegation {
    Servers servers;                   // every delegated address
    Names without_address;             // delegated names that have none
    Names unresolved;                  // those of them whose look-up failed, and so may have one
    std::vector<Ds> ds_records;        // empty if the zone is insecure
    dnssec::SignaturePeriods periods;  // of the chain of trust above the zone
};

// Nothing, with the cause reported or the test case skipped, if a resolver would not get as far as the zone.
Task<std::optional<Delegation>> find_delegation(Check& check);
// Delegation::ds_records alone. Nothing, and no finding, if the chain of trust breaks above the zone.
Task<std::optional<std::vector<Ds>>> find_ds_records(Check& check);

}  // namespace zonewarden::health01
