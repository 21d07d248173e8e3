#pragma once

#include <memory>

#include "engine/base/time.hpp"
#include "engine/dns/address.hpp"
#include "engine/dns/query.hpp"

namespace zonewarden {

// A message, and how it arrived. Servers that send the same octets share one, so its ID means nothing.
struct Reply : Message {
    Bytes wire;
    IpAddress stray_source;             // empty unless it came from another address than the one asked
    Protocol protocol = Protocol::udp;  // TCP also where a truncated reply was asked for again
};

struct RecordedExchange {
    IpAddress server;
    Query query;
    std::shared_ptr<const Reply> reply;  // null for a time-out
    Duration round_trip{};
};

}  // namespace zonewarden
