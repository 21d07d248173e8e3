#pragma once

#include <array>
#include <functional>
#include <memory>
#include <unordered_map>

#include "engine/net/uv_transport.hpp"

namespace zonewarden {

class UdpSocket;

// Chooses the socket, and so the random source port, for each query.
//
// Each pair of port and server address is a flow, which takes an entry in every NAT and conntrack table on the way. So
// an address keeps one socket for a while. No other server sees that port, so none can use it to forge a reply.
class UdpPool {
public:
    // When a socket takes no more queries.
    struct Lifetime {
        Duration age;
        unsigned queries;
    };

    // Bounds the replies that can wait in one socket's buffer, so that a busy loop loses none.
    static constexpr unsigned max_pending = 96;
    static constexpr std::size_t max_dedicated_sockets = 512;
    static constexpr Lifetime dedicated_lifetime{std::chrono::seconds(30), 2048};
    // Further addresses share a socket. Several servers see its port, so it must be of no use for long.
    static constexpr Lifetime shared_lifetime{std::chrono::milliseconds(250), max_pending};

    UdpPool(UvClock& clock, const SocketOptions& options) : clock_(clock), options_(options) {}

    std::unique_ptr<Channel> open(const IpAddress& server, Bytes query, ChannelListener& listener);
    void retire_all() { dedicated_.clear(); }

private:
    struct Dedicated {
        Dedicated(Clock& clock, std::function<void()> drop) : expiry(clock, std::move(drop)) {}

        std::shared_ptr<UdpSocket> socket;
        Timer expiry;
    };

    std::shared_ptr<UdpSocket> socket_for(const IpAddress& server);
    // Returns whether it had to open a socket.
    bool renew(std::shared_ptr<UdpSocket>& socket, Family family, Lifetime lifetime);
    // By value, as it destroys the callback that holds the address.
    void retire(IpAddress server) { dedicated_.erase(server); }

    UvClock& clock_;
    const SocketOptions& options_;
    // A socket that has been replaced lives on until its last query ends.
    std::unordered_map<IpAddress, Dedicated> dedicated_;
    std::array<std::shared_ptr<UdpSocket>, families.size()> shared_;
};

}  // namespace zonewarden
