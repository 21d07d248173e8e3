#pragma once

#include "engine/base/time.hpp"

namespace zonewarden {

// A UDP query is sent `attempts` times, `interval` apart, and a reply to any of them counts.
struct RetryPolicy {
    // With 5% loss each way, five attempts leave one query in 100,000 unanswered.
    unsigned attempts = 5;
    Duration interval = std::chrono::seconds(1);
    // The least total wait over UDP, and the limit for one TCP connection.
    Duration timeout = std::chrono::seconds(5);
    bool operator==(const RetryPolicy&) const = default;
};

// Zero lifts a limit. Every transmission counts, repeats included.
struct PacingLimits {
    unsigned queries_per_second = 5000;
    // Below the 200 a second at which NSD and others start response rate limiting.
    unsigned per_server_queries_per_second = 150;
    unsigned queries_in_flight = 4096;
    unsigned per_server_queries_in_flight = 64;
    bool operator==(const PacingLimits&) const = default;
};

}  // namespace zonewarden
