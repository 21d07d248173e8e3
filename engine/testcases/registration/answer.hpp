// What the Registration test cases have in common.
#pragma once

#include "engine/check/check.hpp"
#include "engine/rdap/registration.hpp"

namespace zonewarden::registration {

// The registration that the run was given. If there is nothing to examine, it ends the test case and returns null:
// as not applicable if the zone is not looked up, and as skipped if the registry has not answered yet.
const rdap::Registration* answer_for(Check& check);

// The registrable domain of the zone.
Name domain_of(const Check& check);

// What the registry says that would explain a missing delegation, such as "client hold".
std::string status_summary(const Check& check);

}  // namespace zonewarden::registration
