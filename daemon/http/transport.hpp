#pragma once

#include <atomic>
#include <list>
#include <mutex>

#include "daemon/config/config.hpp"
#include "daemon/http/message.hpp"

struct MHD_Daemon;

namespace zonewarden::http {

// HTTP on libmicrohttpd, with one thread and one request per connection.
class Transport {
public:
    // Beyond this, each new connection closes the one that has stalled longest, so slow clients cannot block a scrape.
    static constexpr std::size_t max_connections = 64;
    // The request line and all headers. No route takes a body, so none is read.
    static constexpr std::size_t max_request_size = 32768;
    using Handler = std::function<Response(const Request&)>;

    // Port 0 is any free port, and "::" takes IPv4 too. Throws std::runtime_error if it cannot listen.
    Transport(const ListenAddress& listen, Handler handler);
    // Closes all open connections.
    ~Transport();

    std::uint16_t port() const;

private:
    struct Callbacks;
    struct Client {
        int socket;
        std::atomic<Instant> stalled_since;  // Instant::max() while the server is working for it
        bool evicted = false;
    };

    Handler handler_;
    std::mutex mutex_;
    std::list<Client> clients_;
    MHD_Daemon* daemon_ = nullptr;
};

}  // namespace zonewarden::http
