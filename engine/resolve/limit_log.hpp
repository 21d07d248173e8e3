#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "engine/base/time.hpp"
#include "engine/dns/address.hpp"
#include "engine/dns/name.hpp"
#include "engine/resolve/limits.hpp"

namespace zonewarden {

// What a run left out, and why, for its report.
struct LimitLog {
    struct Truncation {
        const Limit* limit;
        Name domain;
        bool operator==(const Truncation&) const = default;
    };

    // Part of the data about `domain` was not examined, because there is more of it than the limit allows.
    void note_truncated(const Limit& limit, const Name& domain);
    // The limit keeps a test case from its result. Throws Inconclusive.
    [[noreturn]] void give_up(const Limit& limit);
    void note_missed_deadline(Duration deadline);

    std::vector<Truncation> truncations;
    std::vector<Limit> exceeded;
    std::optional<Duration> missed_deadline;
    std::set<IpAddress> blocked_addresses;
    std::string local_failure;  // why this host could not do part of the work; empty if it could
};

}  // namespace zonewarden
