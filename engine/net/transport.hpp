#pragma once

#include <memory>

#include "engine/dns/query.hpp"

namespace zonewarden {

// One query on its way to one server. Destroying the channel ends the listener's calls.
class Channel {
public:
    virtual ~Channel() = default;
    // Sends the query. A UDP channel may send it again, with the same ID and port; a TCP channel is used once.
    virtual void send() = 0;
};

// The calls may come from inside send(), and must not destroy the channel.
class ChannelListener {
public:
    virtual ~ChannelListener() = default;
    // A message with the query's ID, from the server's port. Over UDP, `source` may be another address.
    virtual void on_message(BytesView wire, const IpAddress& source) = 0;
    // The network or the server turned the query away: no route, an ICMP error, a closed connection.
    virtual void on_unreachable() = 0;
    // The channel has sent the query again by another way, so the wait for it starts afresh.
    virtual void on_resent() {}
    // This host failed, which says nothing about the server. `error` is an errno value.
    virtual void on_local_error(int error) = 0;
    // Whether the query must have a port or connection of its own, which firewalls and NAT have not seen before.
    virtual bool needs_new_flow() const { return false; }
};

// Moves packets. Retries, pacing and parsing sit above it, so that a fake network exercises them too.
class Transport {
public:
    virtual ~Transport() = default;
    // The transport writes a random ID into `query`.
    virtual std::unique_ptr<Channel> open(const IpAddress& server, Protocol protocol, Bytes query,
                                          ChannelListener& listener) = 0;
    // Later queries get new ports and connections. NAT goes on redirecting a flow after the rule for it has gone.
    virtual void renew_flows() {}
};

}  // namespace zonewarden
