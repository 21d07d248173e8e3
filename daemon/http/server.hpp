#pragma once

#include <memory>

#include "daemon/config/config.hpp"
#include "daemon/schedule/status.hpp"

namespace zonewarden {

// Serves /metrics, the probes, the API and the status page, on threads of its own. `status` must outlive it.
class HttpServer {
public:
    // Throws InputError if it cannot listen. Until DaemonStats::ready, /metrics and the API answer 503.
    HttpServer(const Config& config, Status& status);
    // Closes all open connections.
    ~HttpServer();

    // After a reload. The address stays as it is.
    void reconfigure(const Config& config);
    // With the port that the kernel chose, if the configuration says 0.
    ListenAddress address() const;

private:
    class Routes;
    std::unique_ptr<Routes> routes_;
};

}  // namespace zonewarden
