// The real transport, against a server that this file runs on loopback.
#include <unistd.h>

#include <set>
#include <thread>

#include "engine/net/socket.hpp"
#include "engine/net/uv_transport.hpp"
#include "tests/engine/asking.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

class Bound {
public:
    Bound(int type, const char* address, std::uint16_t port = 0)
        : descriptor_(::socket(AF_INET, type, 0)), local_(IpAddress(address), port) {
        socklen_t size = local_.size();
        REQUIRE(::bind(descriptor_, local_.get(), size) == 0);
        REQUIRE(::getsockname(descriptor_, reinterpret_cast<sockaddr*>(&local_.storage), &size) == 0);
        if (type == SOCK_STREAM) REQUIRE(::listen(descriptor_, 4) == 0);
    }
    Bound(const Bound&) = delete;
    Bound& operator=(const Bound&) = delete;
    ~Bound() { ::close(descriptor_); }

    std::uint16_t port() const { return local_.port(); }
    int accept() const { return ::accept(descriptor_, nullptr, nullptr); }

    // Waits for a query, and returns it as an empty reply.
    Bytes receive(SocketAddress& client) const {
        Bytes wire(512, '\0');
        socklen_t size = sizeof client.storage;
        const auto got =
            ::recvfrom(descriptor_, wire.data(), wire.size(), 0, reinterpret_cast<sockaddr*>(&client.storage), &size);
        wire.resize(static_cast<std::size_t>(got));
        wire[2] = '\x84';
        return wire;
    }
    void send(const Bytes& wire, const SocketAddress& client) const {
        ::sendto(descriptor_, wire.data(), wire.size(), 0, client.get(), client.size());
    }

private:
    int descriptor_;
    SocketAddress local_;
};

Bytes with_rcode(Bytes wire, Rcode rcode) {
    wire[3] = static_cast<char>(rcode);
    return wire;
}

template <int Type, int TrialMs = 60'000>
struct Loopback {
    // No reply that a test expects may depend on how busy the machine is.
    Loopback() { asker.policy = {1, std::chrono::seconds(60), std::chrono::seconds(60)}; }
    // Sends the query before it returns.
    const zonewarden::Exchange& send(const IpAddress& to) {
        const auto& exchange = asker.start(to, query);
        clock.run([](Clock& loop) -> Task<> { co_await loop.yield(); }(clock));
        return exchange;
    }
    void finish() {
        clock.run_until([this] { return asker.finished(); });
    }

    Bound server{Type, "127.0.0.1"};
    UvClock clock;
    UvTransport transport{clock, {.port = server.port(), .tcp_trial_time = std::chrono::milliseconds(TrialMs)}};
    Asker asker{clock, transport, {0, 0, 0, 0}};
    const IpAddress address{"127.0.0.1"};
    const Query query{Name("example.test"), RrType::soa};
    SocketAddress client;
};

using UdpLoopback = Loopback<SOCK_DGRAM>;
using TcpLoopback = Loopback<SOCK_STREAM>;
using ImpatientTcpLoopback = Loopback<SOCK_STREAM, 200>;

// Waits for a query, and returns it as a framed, empty reply.
Bytes reply_to_next(int connection) {
    Bytes framed(2, '\0');
    ::recv(connection, framed.data(), 2, MSG_WAITALL);
    framed.resize(2U + WireReader(framed).u16());
    ::recv(connection, &framed[2], framed.size() - 2, MSG_WAITALL);
    framed.at(4) = '\x84';
    return framed;
}

void send_all(int connection, const Bytes& data) { ::send(connection, data.data(), data.size(), MSG_NOSIGNAL); }

void answer_next_connection(const Bound& server) {
    const int connection = server.accept();
    send_all(connection, reply_to_next(connection));
    ::close(connection);
}

// Accepts one connection, and hands `behave` the framed reply to its query.
std::jthread serve_tcp(const Bound& server, std::function<void(int, const Bytes&)> behave) {
    return std::jthread([&server, behave = std::move(behave)] {
        const int connection = server.accept();
        behave(connection, reply_to_next(connection));
        ::close(connection);
    });
}

}  // namespace

TEST_CASE_FIXTURE(UdpLoopback, "only the reply with the right ID, port and address is taken") {
    const Bound other_port(SOCK_DGRAM, "127.0.0.1");
    const Bound other_address(SOCK_DGRAM, "127.0.0.2", server.port());
    const auto& exchange = send(address);
    const Bytes reply = server.receive(client);
    Bytes wrong_id = with_rcode(reply, Rcode::refused);
    wrong_id[0] = static_cast<char>(~wrong_id[0]);
    server.send(wrong_id, client);
    other_port.send(with_rcode(reply, Rcode::servfail), client);
    other_address.send(with_rcode(reply, Rcode::nxdomain), client);
    server.send("x", client);
    server.send(reply, client);
    finish();
    REQUIRE(exchange.reply() != nullptr);
    CHECK(exchange.reply()->rcode == Rcode::noerror);
    CHECK(exchange.reply()->stray_source.empty());
}

TEST_CASE_FIXTURE(UdpLoopback, "IDs vary, and a thousand queries to one address take few flows") {
    std::set<std::uint16_t> ids;
    std::set<std::uint16_t> ports;
    for (int index = 0; index < 1000; ++index) {
        send(address);
        const Bytes reply = server.receive(client);
        ids.insert(WireReader(reply).u16());
        ports.insert(client.port());
        server.send(reply, client);
    }
    finish();
    CHECK(asker.answered() == 1000);
    CHECK(ids.size() > 950);
    CHECK(ports.size() <= 11);
}

TEST_CASE_FIXTURE(UdpLoopback, "no two addresses see the same source port, and a renewed flow has another") {
    const Bound other(SOCK_DGRAM, "127.0.0.2", server.port());
    const auto port_seen_by = [this](const Bound& bound, const char* at) {
        send(IpAddress(at));
        bound.receive(client);
        return client.port();
    };
    const std::uint16_t first = port_seen_by(server, "127.0.0.1");
    CHECK(port_seen_by(other, "127.0.0.2") != first);
    CHECK(port_seen_by(server, "127.0.0.1") == first);
    transport.renew_flows();
    CHECK(port_seen_by(server, "127.0.0.1") != first);
}

TEST_CASE_FIXTURE(UdpLoopback, "one address's closed port does not fail the queries to another") {
    for (int index = 0; index < 100; ++index) {
        asker.start(IpAddress("127.0.0.3"), query);
        send(address);
        server.send(server.receive(client), client);
    }
    finish();
    CHECK(asker.answered() == 100);
}

TEST_CASE_FIXTURE(UdpLoopback, "a reply that came in time is not lost to a busy loop") {
    asker.policy = {1, std::chrono::nanoseconds(1), std::chrono::nanoseconds(1)};
    Timer busy(clock, [this] { server.send(server.receive(client), client); });
    const auto ask = [&]() -> Task<> {
        co_await clock.yield();
        asker.start(address, query);
        busy.start_soon();
    };
    clock.run(ask());
    finish();
    CHECK(asker.answered() == 1);
}

TEST_CASE_FIXTURE(TcpLoopback, "a TCP reply may come an octet at a time") {
    const auto peer = serve_tcp(server, [](int connection, const Bytes& framed) {
        for (const char octet : framed) ::send(connection, &octet, 1, MSG_NOSIGNAL);
    });
    asker.start(address, query.over(Protocol::tcp));
    finish();
    CHECK(asker.answered() == 1);
}

TEST_CASE_FIXTURE(TcpLoopback, "a TCP peer that hangs up midway, or refuses, is silent and no local error") {
    const auto peer = serve_tcp(server, [](int connection, const Bytes& framed) {
        ::send(connection, framed.data(), framed.size() / 2, MSG_NOSIGNAL);
    });
    const auto& hung_up = asker.start(address, query.over(Protocol::tcp));
    const auto& refused = asker.start(IpAddress("127.0.0.3"), query.over(Protocol::tcp));
    finish();
    CHECK(asker.answered() == 0);
    CHECK(hung_up.local_error() == 0);
    CHECK(refused.local_error() == 0);
}

TEST_CASE_FIXTURE(ImpatientTcpLoopback, "a server that takes only one query on a connection is not blamed") {
    bool closes = false;
    SUBCASE("it closes") { closes = true; }
    SUBCASE("it stalls") { closes = false; }
    const auto peer = serve_tcp(server, [&](int connection, const Bytes& framed) {
        send_all(connection, framed);
        if (closes) ::shutdown(connection, SHUT_RDWR);
        answer_next_connection(server);
    });
    for (int round = 0; round < 2; ++round) {
        asker.start(address, query.over(Protocol::tcp));
        finish();
    }
    CHECK(asker.answered() == 2);
}

TEST_CASE_FIXTURE(TcpLoopback, "pipelined queries are answered in any order, or else asked again one by one") {
    int answered_there = 0;
    SUBCASE("both, the last first") { answered_there = 2; }
    SUBCASE("one, and then it closes") { answered_there = 1; }
    SUBCASE("none") { answered_there = 0; }
    const auto peer = serve_tcp(server, [&](int connection, const Bytes& framed) {
        send_all(connection, framed);
        const std::array replies{reply_to_next(connection), reply_to_next(connection)};
        if (answered_there > 0) send_all(connection, answered_there == 2 ? replies[1] + replies[0] : replies[1]);
        ::shutdown(connection, SHUT_RDWR);
        for (int left = 2 - answered_there; left > 0; --left) answer_next_connection(server);
    });
    asker.start(address, query.over(Protocol::tcp));
    finish();
    const auto& first = asker.start(address, Query(query.name, RrType::ns).over(Protocol::tcp));
    const auto& second = asker.start(address, Query(query.name, RrType::mx).over(Protocol::tcp));
    finish();
    REQUIRE(asker.answered() == 3);
    CHECK(std::cmp_equal(asker.transmissions(), 5 - answered_there));
    CHECK(first.reply()->question.value().type == RrType::ns);
    CHECK(second.reply()->question.value().type == RrType::mx);
}

TEST_CASE_FIXTURE(TcpLoopback, "a TCP peer that never stops sending meets the time-out") {
    asker.policy.timeout = std::chrono::milliseconds(200);
    const auto peer = serve_tcp(server, [](int connection, const Bytes& /*framed*/) {
        const Bytes noise(65536, '\0');
        while (::send(connection, noise.data(), noise.size(), MSG_NOSIGNAL) > 0) continue;
    });
    asker.start(address, query.over(Protocol::tcp));
    finish();
    CHECK(asker.answered() == 0);
}

}  // namespace zonewarden::testing
