#pragma once

#include "engine/base/time.hpp"
#include "engine/dns/name.hpp"

// Transaction signatures (RFC 8945), for zone transfers.
namespace zonewarden {

struct TsigKey {
    bool operator==(const TsigKey&) const = default;

    Name name;
    Name algorithm;  // one of tsig_algorithms()
    Bytes secret;
};

// "hmac-sha256" and its like.
std::vector<std::string> tsig_algorithms();

// Signs one request and checks the messages of its response, in order.
class TsigExchange {
public:
    explicit TsigExchange(TsigKey key) : key_(std::move(key)) {}

    // The request with a TSIG record. Its ID may be changed afterwards, as a forwarder would.
    Bytes sign(Bytes request, WallTime now);
    // What is wrong with the next message; empty if nothing is.
    std::string check(BytesView message, WallTime now);
    // Whether a signature covers every message so far.
    bool all_signed() const { return unsigned_count_ == 0; }

private:
    TsigKey key_;
    Bytes pending_;  // the last MAC and the unsigned messages since, which the next MAC covers
    unsigned unsigned_count_ = 0;
    bool first_ = true;
};

}  // namespace zonewarden
