#pragma once

#include "engine/net/transport.hpp"
#include "engine/net/uv_clock.hpp"

namespace zonewarden {

struct SocketOptions {
    const IpAddress& source(Family family) const { return family == Family::ipv4 ? source_ipv4 : source_ipv6; }
    bool operator==(const SocketOptions&) const = default;

    std::uint16_t port = 53;
    IpAddress source_ipv4;  // empty: the kernel chooses
    IpAddress source_ipv6;
    // How long a query waits on a connection that others share, before it gets one of its own.
    Duration tcp_trial_time = std::chrono::milliseconds(400);
};

class TcpPool;
class UdpPool;

// Real sockets. It must outlive its channels.
class UvTransport final : public Transport {
public:
    UvTransport(UvClock& clock, const SocketOptions& options);
    ~UvTransport() override;

    std::unique_ptr<Channel> open(const IpAddress& server, Protocol protocol, Bytes query,
                                  ChannelListener& listener) override;
    void renew_flows() override;

private:
    SocketOptions options_;
    std::unique_ptr<TcpPool> tcp_;
    std::unique_ptr<UdpPool> udp_;
};

}  // namespace zonewarden
