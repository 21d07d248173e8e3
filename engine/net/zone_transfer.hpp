#pragma once

#include <functional>
#include <stdexcept>

#include "engine/base/task.hpp"
#include "engine/dns/record.hpp"
#include "engine/dns/tsig.hpp"
#include "engine/net/clock.hpp"
#include "engine/net/transport.hpp"

namespace zonewarden {

struct TransferLimits {
    Duration total_time = std::chrono::minutes(2);
    Duration idle_time = std::chrono::seconds(10);  // for each whole message
    std::size_t bytes = std::size_t{512} << 20U;
};

struct TransferRequest {
    Name zone;
    IpAddress server;
    std::optional<TsigKey> key;
    TransferLimits limits;
};

// what() is the cause alone, without the zone or the server.
struct TransferError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Transfers a zone by AXFR (RFC 5936), one message in memory at a time, and returns its serial. Throws TransferError.
// `on_record` gets each record, the SOA first and only once, and may throw to end the transfer. Do not act on the
// records before the task returns: TSIG may vouch for them only in a later message. Destroying the task cancels it.
Task<std::uint32_t> transfer_zone(Clock& clock, Transport& transport, TransferRequest request,
                                  std::function<void(Record)> on_record);

}  // namespace zonewarden
