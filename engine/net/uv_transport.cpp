#include "engine/net/uv_transport.hpp"

#include "engine/net/tcp_pool.hpp"
#include "engine/net/udp_pool.hpp"

namespace zonewarden {

UvTransport::UvTransport(UvClock& clock, const SocketOptions& options)
    : options_(options),
      tcp_(std::make_unique<TcpPool>(clock, options_)),
      udp_(std::make_unique<UdpPool>(clock, options_)) {}

UvTransport::~UvTransport() = default;

std::unique_ptr<Channel> UvTransport::open(const IpAddress& server, Protocol protocol, Bytes query,
                                           ChannelListener& listener) {
    if (protocol == Protocol::udp) return udp_->open(server, std::move(query), listener);
    return tcp_->open(server, std::move(query), listener);
}

void UvTransport::renew_flows() {
    udp_->retire_all();
    tcp_->retire_all();
}

}  // namespace zonewarden
