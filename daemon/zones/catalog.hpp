#pragma once

#include <map>

#include "daemon/config/config.hpp"

namespace zonewarden {

// The last good members of each catalog zone.
using CatalogMembers = std::map<Name, Names>;

struct CatalogLimits {
    Duration total_time = std::chrono::minutes(2);
    Duration idle_time = std::chrono::seconds(10);  // for each whole message
    std::size_t bytes = std::size_t{512} << 20U;
    std::size_t members = 2'000'000;
};

struct CatalogFetch {
    std::string error;  // one line; if it is not empty, the last good list should stand
    std::uint32_t serial = 0;
    Names members;  // sorted
};

// Transfers a catalog zone (RFC 9432) by AXFR. `transport` must send to `source.port`. Destroying the task cancels it.
Task<CatalogFetch> fetch_catalog(Clock& clock, Transport& transport, CatalogSource source, CatalogLimits limits = {});
// The same over a socket of its own.
Task<CatalogFetch> fetch_catalog(UvClock& clock, SocketOptions sockets, CatalogSource source);

}  // namespace zonewarden
