#include "daemon/http/connection.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>

#include <array>
#include <cerrno>
#include <utility>

namespace zonewarden::http {
namespace {

// Bounds the work done for a client that asks for much and reads nothing.
constexpr int max_unsent_bytes = 128 * 1024;
// A response has to wait now and then on any network, so it counts as stalled later than a request does.
constexpr std::chrono::seconds write_grace{2};

bool must_wait() { return errno == EAGAIN || errno == EINTR; }

}  // namespace

Connection::Connection(FileDescriptor socket)
    : socket_(std::move(socket)),
      reading_since_(Instant::clock::now()),
      read_deadline_(reading_since_ + max_request_time) {
    const int on = 1;
    setsockopt(socket_.number(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    setsockopt(socket_.number(), IPPROTO_TCP, TCP_NOTSENT_LOWAT, &max_unsent_bytes, sizeof max_unsent_bytes);
}

std::size_t Connection::read(std::span<char> buffer) {
    while (Instant::clock::now() < read_deadline_) {
        const auto size = recv(socket(), buffer.data(), buffer.size(), 0);
        if (size >= 0) return static_cast<std::size_t>(size);
        if (!must_wait() || !wait_for(POLLIN, reading_since_, read_deadline_)) break;
    }
    return 0;
}

bool Connection::write(std::string_view data) {
    const auto started = Instant::clock::now();
    while (!data.empty()) {
        const auto size = send(socket(), data.data(), data.size(), MSG_NOSIGNAL);
        if (size >= 0) {
            data.remove_prefix(static_cast<std::size_t>(size));
        } else if (!must_wait() || !wait_for(POLLOUT, started + write_grace, started + max_write_time)) {
            return false;
        }
    }
    return true;
}

void Connection::linger() {
    shutdown(socket(), SHUT_WR);
    reading_since_ = Instant::clock::now();
    read_deadline_ = reading_since_ + max_linger_time;
    std::array<char, 4096> discarded{};
    while (read(discarded) > 0) continue;
}

void Connection::abort() const { shutdown(socket(), SHUT_RDWR); }

std::optional<Instant> Connection::stalled_since() const {
    const Instant since = stalled_since_;
    return since == Instant::max() ? std::nullopt : std::optional(since);
}

bool Connection::wait_for(short event, Instant since, Instant deadline) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Instant::clock::now());
    if (left.count() <= 0) return false;
    pollfd watched{.fd = socket(), .events = event};
    stalled_since_ = since;
    const int ready = poll(&watched, 1, static_cast<int>(left.count()));
    stalled_since_ = Instant::max();
    if (ready < 0) return errno == EINTR;
    return ready > 0 && (watched.revents & POLLHUP) == 0;
}

}  // namespace zonewarden::http
