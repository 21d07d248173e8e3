#pragma once

#include "engine/dns/name.hpp"

namespace zonewarden::watch05 {

// One label more than the public suffix, by the list that is built into libpsl. Its private section is left out, as
// the hosts of a dynamic DNS service come and go.
std::optional<Name> registrable_domain(const Name& host);

}  // namespace zonewarden::watch05
