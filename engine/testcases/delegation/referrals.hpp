#pragma once

#include "engine/check/check.hpp"

namespace zonewarden::delegation {

// The referrals that the parent's servers give for the zone.
using Referrals = std::vector<const Reply*>;

Task<Referrals> ask_referrals(Check& check);

// Adds parent_lag() to `arguments` if some referral lists none of the `stale` servers. A server without an address is
// compared by name alone.
Arguments noting_parent_lag(const Check& check, const Referrals& referrals, const Servers& stale,
                            Arguments arguments = {});

}  // namespace zonewarden::delegation
