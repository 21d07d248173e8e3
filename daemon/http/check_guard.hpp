#pragma once

#include <deque>
#include <mutex>

#include "daemon/http/message.hpp"
#include "engine/base/time.hpp"
#include "engine/dns/name.hpp"

// "Check now" makes the daemon send queries to other people's servers, so it is authorised and rate-limited.
namespace zonewarden::http {

// The part of the configuration that the routes need.
struct Settings {
    bool loopback = true;  // whether only this host can connect
    std::string api_token;
    std::string external_url;
    std::uint16_t dns_port = 53;  // for the `dig` commands
};

// "open", "token" or "off".
std::string_view check_access(const Settings& settings);

// Throws HttpError.
void authorize_check(const Request& request, const Settings& settings);

class CheckRate {
public:
    static constexpr std::chrono::seconds zone_pause{10};
    static constexpr std::size_t max_per_minute = 30;

    // Counts one check, or throws HttpError.
    void admit(const Name& zone, Instant now);

private:
    std::mutex mutex_;
    std::deque<std::pair<Instant, Name>> last_minute_;
};

}  // namespace zonewarden::http
