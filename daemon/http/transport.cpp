#include "daemon/http/transport.hpp"

#include <microhttpd.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

#include <cstring>
#include <system_error>

#include "daemon/http/gzip.hpp"
#include "engine/base/text.hpp"
#include "engine/dns/wire.hpp"

namespace zonewarden::http {
namespace {

constexpr unsigned request_timeout_seconds = 10;
constexpr unsigned response_timeout_seconds = 30;
// Includes connections that are evicted and not yet closed. libmicrohttpd refuses any more.
constexpr unsigned max_threads = 4 * Transport::max_connections;
// Holds the request, a parsed copy of its cookies, and the send buffer.
constexpr std::size_t connection_memory = 4 * Transport::max_request_size;
constexpr std::size_t max_target_size = 8192;
constexpr std::size_t min_compressed_size = 1024;
constexpr std::size_t stream_buffer_size = 65536;
// Bounds the work done for a client that requests a large body and does not read it.
constexpr int max_unsent_bytes = 128 * 1024;
// Sending pauses briefly on any network, so a response counts as stalled only after this long.
constexpr std::chrono::seconds send_grace{2};

std::string listen_failure(int error) {
    switch (error) {
        case EADDRINUSE: return "the port is already in use";
        case EADDRNOTAVAIL: return "this host has no such address";
        case EAFNOSUPPORT: return "this host has no IPv6";
        default: return std::generic_category().message(error);
    }
}

std::string url_decoded(std::string_view text) {
    std::string result(text);
    result.resize(MHD_http_unescape(result.data()));
    return result;
}

Request read_request(MHD_Connection* connection, std::string_view path, std::string_view method) {
    Request request{.method = std::string(method == "HEAD" ? "GET" : method)};
    for (const auto segment : split(path, '/')) {
        if (!segment.empty()) request.path.push_back(url_decoded(segment));
    }
    const auto add = [](void* context, MHD_ValueKind kind, const char* name, const char* value) {
        auto& into = *static_cast<Request*>(context);
        if (value == nullptr) value = "";
        if (kind == MHD_HEADER_KIND) into.headers.emplace(to_lower(name), trimmed(value));
        if (kind == MHD_GET_ARGUMENT_KIND && *name != 0) into.parameters.emplace(url_decoded(name), url_decoded(value));
        return MHD_YES;
    };
    for (const auto kind : {MHD_HEADER_KIND, MHD_GET_ARGUMENT_KIND})
        MHD_get_connection_values(connection, kind, add, &request);
    return request;
}

void compress_response(Response& response) {
    if (!response.stream) {
        if (response.body.size() < min_compressed_size) return;
        response.stream = [body = std::move(response.body)]() mutable { return std::exchange(body, {}); };
    }
    response.stream = gzipped(std::move(response.stream));
    response.headers.emplace("Content-Encoding", "gzip");
}

// Copies a BodyStream into libmicrohttpd's buffers.
struct BodyReader {
    static ssize_t read(void* context, std::uint64_t /*position*/, char* buffer, std::size_t size) try {
        auto& self = *static_cast<BodyReader*>(context);
        if (self.unsent.empty()) {
            *self.stalled_since = Instant::max();
            self.unsent = self.chunk = self.stream();
        }
        *self.stalled_since = Instant::clock::now() + send_grace;
        if (self.unsent.empty()) return MHD_CONTENT_READER_END_OF_STREAM;
        const auto copied = self.unsent.copy(buffer, size);
        self.unsent.remove_prefix(copied);
        return static_cast<ssize_t>(copied);
    } catch (const std::exception&) {
        return MHD_CONTENT_READER_END_WITH_ERROR;
    }

    BodyStream stream;
    std::atomic<Instant>* stalled_since;
    std::string chunk;
    std::string_view unsent;
};

MHD_Result send_response(MHD_Connection* connection, Response response, std::atomic<Instant>& stalled_since) {
    response.headers.insert(
        {{"Content-Type", response.content_type}, {"Vary", "Accept-Encoding"}, {"Connection", "close"}});
    auto* reply =
        response.stream
            ? MHD_create_response_from_callback(
                  MHD_SIZE_UNKNOWN, stream_buffer_size, BodyReader::read,
                  new BodyReader{.stream = std::move(response.stream), .stalled_since = &stalled_since},
                  [](void* reader) { delete static_cast<BodyReader*>(reader); })
            : MHD_create_response_from_buffer(response.body.size(), response.body.data(), MHD_RESPMEM_MUST_COPY);
    if (reply == nullptr) return MHD_NO;
    for (const auto& [name, value] : response.headers) MHD_add_response_header(reply, name.c_str(), value.c_str());
    MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, response_timeout_seconds);
    stalled_since = Instant::clock::now() + send_grace;
    const auto result = MHD_queue_response(connection, static_cast<unsigned>(response.status), reply);
    MHD_destroy_response(reply);
    return result;
}

}  // namespace

struct Transport::Callbacks {
    // At its own connection limit libmicrohttpd refuses the new client, which could be Prometheus.
    static void evict_if_full(std::list<Client>& clients) {
        std::size_t open = 0;
        Client* oldest = nullptr;
        for (auto& client : clients) {
            if (client.evicted) continue;
            ++open;
            if (client.stalled_since.load() < (oldest != nullptr ? oldest->stalled_since.load() : Instant::max()))
                oldest = &client;
        }
        if (open < max_connections || oldest == nullptr) return;
        oldest->evicted = true;
        shutdown(oldest->socket, SHUT_RDWR);
    }

    static void on_connection(void* context, MHD_Connection* connection, void** client,
                              MHD_ConnectionNotificationCode event) {
        auto& self = *static_cast<Transport*>(context);
        const std::lock_guard lock(self.mutex_);
        if (event == MHD_CONNECTION_NOTIFY_CLOSED) {
            self.clients_.remove_if([&](const Client& each) { return &each == *client; });
            return;
        }
        evict_if_full(self.clients_);
        auto& added = self.clients_.emplace_back();
        added.socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        added.stalled_since = Instant::clock::now();
        setsockopt(added.socket, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &max_unsent_bytes, sizeof max_unsent_bytes);
        *client = &added;
    }

    // Sees the target before it is parsed. A result other than null marks the request as too long for on_request().
    static void* on_target(void* context, const char* target, MHD_Connection* /*connection*/) {
        return target != nullptr && std::strlen(target) > max_target_size ? context : nullptr;
    }

    // Leaves percent-encoding in place, so that the path is split before %2F becomes "/".
    static std::size_t keep_escapes(void* /*context*/, MHD_Connection* /*connection*/, char* text) {
        return std::strlen(text);
    }

    static MHD_Result on_request(void* context, MHD_Connection* connection, const char* path, const char* method,
                                 const char* /*version*/, const char* /*body*/, std::size_t* /*body_size*/,
                                 void** too_long) try {
        auto& stalled_since =
            static_cast<Client*>(
                MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context)
                ->stalled_since;
        stalled_since = Instant::max();
        if (MHD_get_connection_info(connection, MHD_CONNECTION_INFO_REQUEST_HEADER_SIZE)->header_size >
            max_request_size) {
            return send_response(connection, {.status = 431}, stalled_since);
        }
        if (*too_long != nullptr) return send_response(connection, {.status = 414}, stalled_since);
        const auto request = read_request(connection, path, method);
        auto response = static_cast<Transport*>(context)->handler_(request);
        if (accepts_gzip(request.header("accept-encoding"))) compress_response(response);
        return send_response(connection, std::move(response), stalled_since);
    } catch (const std::exception&) {
        return MHD_NO;
    }
};

Transport::Transport(const ListenAddress& listen, Handler handler) : handler_(std::move(handler)) {
    sockaddr_in ipv4{.sin_family = AF_INET, .sin_port = htons(listen.port)};
    sockaddr_in6 ipv6{.sin6_family = AF_INET6, .sin6_port = htons(listen.port)};
    const bool is_ipv6 = listen.address.family() == Family::ipv6;
    const auto octets = listen.address.bytes();
    std::memcpy(is_ipv6 ? static_cast<void*>(&ipv6.sin6_addr) : &ipv4.sin_addr, octets.data(), octets.size());
    const unsigned flags = MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC |
                           (is_ipv6 ? MHD_USE_DUAL_STACK : MHD_NO_FLAG);
    // clang-format off
    daemon_ = MHD_start_daemon(flags, listen.port, nullptr, nullptr, &Callbacks::on_request, this,
                               MHD_OPTION_SOCK_ADDR, is_ipv6 ? static_cast<void*>(&ipv6) : &ipv4,
                               MHD_OPTION_CONNECTION_LIMIT, max_threads,
                               MHD_OPTION_CONNECTION_MEMORY_LIMIT, connection_memory,
                               MHD_OPTION_CONNECTION_TIMEOUT, request_timeout_seconds,
                               MHD_OPTION_NOTIFY_CONNECTION, &Callbacks::on_connection, this,
                               MHD_OPTION_URI_LOG_CALLBACK, &Callbacks::on_target, this,
                               MHD_OPTION_UNESCAPE_CALLBACK, &Callbacks::keep_escapes, this,
                               MHD_OPTION_END);
    // clang-format on
    if (daemon_ != nullptr) return;
    const auto reason = listen_failure(errno);
    throw std::runtime_error("cannot listen on " + listen.text() + ": " + reason);
}

Transport::~Transport() { MHD_stop_daemon(daemon_); }

std::uint16_t Transport::port() const { return MHD_get_daemon_info(daemon_, MHD_DAEMON_INFO_BIND_PORT)->port; }

}  // namespace zonewarden::http
