#pragma once

#include <deque>
#include <mutex>

#include "daemon/api/exchange.hpp"
#include "daemon/api/settings.hpp"
#include "engine/base/time.hpp"
#include "engine/dns/name.hpp"

// "Check now" makes the daemon send queries to other people's servers, so not everyone may ask, and not often.
namespace zonewarden::http {

// "open", "token" or "off".
std::string_view check_access(const Settings& settings);

// Throws Refusal.
void authorize_check(const Request& request, const Settings& settings);

class CheckRate {
public:
    static constexpr std::chrono::seconds zone_pause{10};
    static constexpr std::size_t max_per_minute = 30;

    // Counts one check, or throws Refusal.
    void admit(const Name& zone, Instant now);

private:
    std::mutex mutex_;
    std::deque<std::pair<Instant, Name>> last_minute_;
};

}  // namespace zonewarden::http
