#pragma once

#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <thread>

#include "daemon/http/connection.hpp"
#include "engine/dns/address.hpp"

namespace zonewarden::http {

// "127.0.0.1:9853" or "[::1]:9853"
std::string endpoint_text(const IpAddress& address, std::uint16_t port);

// Accepts connections and serves each on a thread of its own. Slow clients could fill any fixed number of places and
// keep a scrape out, so when all are taken, the client that has stalled for longest gives way to the new one.
class Listener {
public:
    static constexpr std::size_t max_connections = 64;
    using Serve = std::function<void(Connection&)>;

    // Port 0 is any free port, and "::" takes IPv4 too. Throws std::runtime_error if it cannot listen.
    Listener(const IpAddress& address, std::uint16_t port, Serve serve);
    // Cuts off the connections that are open.
    ~Listener();

    std::uint16_t port() const;

private:
    struct Client {
        explicit Client(FileDescriptor socket) : connection(std::in_place, std::move(socket)) {}

        std::optional<Connection> connection;  // empty once it is served
        std::thread thread;
    };

    void accept_clients();
    bool make_room(std::unique_lock<std::mutex>& lock);
    void join_finished();
    void drop_most_stalled();
    void start(FileDescriptor socket);

    FileDescriptor socket_;
    Serve serve_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::list<Client> clients_;
    bool stopping_ = false;
    std::thread acceptor_;
};

}  // namespace zonewarden::http
