#pragma once

#include <atomic>
#include <mutex>

#include "daemon/api/check_guard.hpp"
#include "daemon/schedule/status.hpp"

namespace zonewarden::http {

// The routes under /api/v1.
class Api {
public:
    // Requests that read all zones or the disk take turns, and only so many may wait. They then leave connections
    // and CPU time for scrapes and for the DNS.
    static constexpr int max_waiting = 16;

    explicit Api(Status& status) : status_(status) {}

    // Throws Refusal.
    Response answer(const Request& request, const Settings& settings);

private:
    Response read(const Request& request, const Settings& settings) const;
    Response check_now(const Request& request, const Settings& settings);

    Status& status_;
    CheckRate check_rate_;
    std::atomic<int> waiting_ = 0;
    std::mutex turn_;
};

}  // namespace zonewarden::http
