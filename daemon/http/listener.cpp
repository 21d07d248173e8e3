#include "daemon/http/listener.hpp"

#include <netinet/in.h>
#include <sys/socket.h>

#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <system_error>

namespace zonewarden::http {
namespace {

// How soon to try again when descriptors have run out, or when every client is busy and none can be dropped.
constexpr std::chrono::milliseconds accept_pause{50};

union SocketAddress {
    sockaddr_in6 ipv6;
    sockaddr_in ipv4;
    sockaddr any;
};

SocketAddress socket_address(const IpAddress& address, std::uint16_t port) {
    SocketAddress result{};
    if (address.family() == Family::ipv4) {
        result.ipv4 = {.sin_family = AF_INET, .sin_port = htons(port)};
        std::memcpy(&result.ipv4.sin_addr, address.bytes().data(), address.bytes().size());
    } else {
        result.ipv6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)};
        std::memcpy(&result.ipv6.sin6_addr, address.bytes().data(), address.bytes().size());
    }
    return result;
}

std::string listen_failure(int error) {
    switch (error) {
        case EADDRINUSE: return "the port is already in use";
        case EADDRNOTAVAIL: return "this host has no such address";
        case EAFNOSUPPORT: return "this host has no IPv6";
        default: return std::generic_category().message(error);
    }
}

FileDescriptor listen_on(const IpAddress& address, std::uint16_t port) {
    const auto require = [&](bool succeeded) {
        if (succeeded) return;
        const auto cause = listen_failure(errno);
        throw std::runtime_error("cannot listen on " + endpoint_text(address, port) + ": " + cause);
    };
    const bool ipv6 = address.family() == Family::ipv6;
    FileDescriptor result(socket(ipv6 ? AF_INET6 : AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
    require(result.number() >= 0);
    const int on = 1;
    const int off = 0;
    require(setsockopt(result.number(), SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0);
    if (ipv6) require(setsockopt(result.number(), IPPROTO_IPV6, IPV6_V6ONLY, &off, sizeof off) == 0);
    const auto local = socket_address(address, port);
    require(bind(result.number(), &local.any, sizeof local) == 0);
    require(listen(result.number(), SOMAXCONN) == 0);
    return result;
}

}  // namespace

std::string endpoint_text(const IpAddress& address, std::uint16_t port) {
    const auto host = address.family() == Family::ipv6 ? "[" + address.text() + "]" : address.text();
    return host + ":" + std::to_string(port);
}

Listener::Listener(const IpAddress& address, std::uint16_t port, Serve serve)
    : socket_(listen_on(address, port)), serve_(std::move(serve)), acceptor_([this] { accept_clients(); }) {}

Listener::~Listener() {
    {
        const std::lock_guard lock(mutex_);
        stopping_ = true;
        for (auto& client : clients_) {
            if (client.connection) client.connection->abort();
        }
    }
    changed_.notify_all();
    shutdown(socket_.number(), SHUT_RDWR);  // ends accept4()
    acceptor_.join();
    for (auto& client : clients_) client.thread.join();
}

std::uint16_t Listener::port() const {
    SocketAddress local{};
    socklen_t size = sizeof local;
    getsockname(socket_.number(), &local.any, &size);
    return ntohs(local.any.sa_family == AF_INET ? local.ipv4.sin_port : local.ipv6.sin6_port);
}

void Listener::accept_clients() {
    while (true) {
        FileDescriptor socket(accept4(socket_.number(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
        const bool out_of_descriptors = socket.number() < 0 && (errno == EMFILE || errno == ENFILE);
        std::unique_lock lock(mutex_);
        if (stopping_) return;
        if (socket.number() < 0) {
            if (out_of_descriptors) drop_most_stalled();
            changed_.wait_for(lock, accept_pause);
        } else if (make_room(lock)) {
            start(std::move(socket));
        }
    }
}

bool Listener::make_room(std::unique_lock<std::mutex>& lock) {
    join_finished();
    while (!stopping_ && clients_.size() >= max_connections) {
        drop_most_stalled();
        changed_.wait_for(lock, accept_pause);
        join_finished();
    }
    return !stopping_;
}

void Listener::join_finished() {
    for (auto& client : clients_) {
        if (!client.connection) client.thread.join();
    }
    clients_.remove_if([](const Client& client) { return !client.connection; });
}

void Listener::drop_most_stalled() {
    const Connection* victim = nullptr;
    auto earliest = Instant::max();
    for (const auto& client : clients_) {
        if (!client.connection) continue;
        const auto since = client.connection->stalled_since();
        if (since && *since < earliest) {
            earliest = *since;
            victim = &*client.connection;
        }
    }
    if (victim != nullptr) victim->abort();
}

void Listener::start(FileDescriptor socket) {
    auto& client = clients_.emplace_back(std::move(socket));
    try {
        client.thread = std::thread([this, &client] {
            if (client.connection) serve_(*client.connection);
            const std::lock_guard lock(mutex_);
            client.connection.reset();
            changed_.notify_all();
        });
    } catch (const std::system_error&) {
        // The system allows no more threads. This client is turned away, and the next finds room.
        clients_.pop_back();
        drop_most_stalled();
    }
}

}  // namespace zonewarden::http
