#pragma once

#include <cstdint>

namespace zonewarden {

struct RegistrationStats {
    std::size_t stale_domains = 0;  // see is_stale()
    std::uint64_t lookups = 0;
    std::uint64_t registry_failures = 0;
    std::uint64_t registrar_failures = 0;
    std::uint64_t bootstrap_failures = 0;
};

}  // namespace zonewarden
