#pragma once

#include <map>

#include "daemon/config/config.hpp"
#include "engine/net/zone_transfer.hpp"

namespace zonewarden {

// The last good members of each catalog zone.
using CatalogMembers = std::map<Name, Names>;

struct CatalogLimits {
    TransferLimits transfer;
    std::size_t members = 2'000'000;
};

struct CatalogFetch {
    std::string error;  // one line; empty on success
    std::uint32_t serial = 0;
    Names members;  // sorted
};

// Transfers a catalog zone (RFC 9432) by AXFR. `transport` must send to `source.port`. Destroying the task cancels it.
Task<CatalogFetch> fetch_catalog(Clock& clock, Transport& transport, CatalogSource source, CatalogLimits limits = {});
// The same over a socket of its own.
Task<CatalogFetch> fetch_catalog(UvClock& clock, SocketOptions sockets, CatalogSource source);

}  // namespace zonewarden
