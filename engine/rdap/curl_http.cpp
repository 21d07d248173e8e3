#include "engine/rdap/curl_http.hpp"

#include <curl/curl.h>
#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <array>
#include <cstdlib>
#include <map>

#include "engine/base/once.hpp"
#include "engine/base/version.hpp"
#include "engine/dns/address.hpp"

namespace zonewarden::rdap {
namespace {

constexpr long max_idle_connections = 32;

std::pair<IpAddress, std::uint16_t> endpoint_of(const curl_sockaddr& target) {
    const auto address_in = [](const auto& octets) {
        return IpAddress::from_bytes({reinterpret_cast<const char*>(&octets), sizeof octets}).value();
    };
    if (target.family == AF_INET) {
        const auto* ipv4 = reinterpret_cast<const sockaddr_in*>(&target.addr);
        return {address_in(ipv4->sin_addr), ntohs(ipv4->sin_port)};
    }
    const auto* ipv6 = reinterpret_cast<const sockaddr_in6*>(&target.addr);
    return {address_in(ipv6->sin6_addr), ntohs(ipv6->sin6_port)};
}

// One request, from its options to its response.
class Transfer {
public:
    Transfer(Clock& clock, CURLM* multi, HttpRequest request)
        : multi_(multi), request_(std::move(request)), wake_(clock, [this] { finished_.wake_all(); }) {
        if (!easy_ || !headers_) throw std::bad_alloc();
        set_options();
        set_certificates();
        if (curl_multi_add_handle(multi_, easy_.get()) != CURLM_OK) finish(CURLE_FAILED_INIT);
    }
    Transfer(const Transfer&) = delete;
    Transfer& operator=(const Transfer&) = delete;
    ~Transfer() { curl_multi_remove_handle(multi_, easy_.get()); }

    WaitList::Awaiter finished() { return finished_.wait(); }
    // The caller is resumed from a timer, since it may start or cancel other transfers.
    void finish(CURLcode result) {
        result_ = result;
        wake_.start_soon();
    }

    HttpResponse take_response() {
        if (result_ != CURLE_OK) return {.error = error(), .timed_out = result_ == CURLE_OPERATION_TIMEDOUT};
        long status = 0;
        curl_off_t retry_after = 0;
        const char* location = nullptr;
        curl_easy_getinfo(easy_.get(), CURLINFO_RESPONSE_CODE, &status);
        curl_easy_getinfo(easy_.get(), CURLINFO_RETRY_AFTER, &retry_after);
        curl_easy_getinfo(easy_.get(), CURLINFO_REDIRECT_URL, &location);
        return {.status = static_cast<int>(status),
                .body = std::move(body_),
                .location = location == nullptr ? "" : location,
                .retry_after = retry_after > 0 ? std::optional(std::chrono::seconds(retry_after)) : std::nullopt};
    }

private:
    template <class Value>
    void set(CURLoption option, Value value) {
        curl_easy_setopt(easy_.get(), option, value);
    }

    void set_options() {
        set(CURLOPT_URL, request_.url.text.c_str());
        set(CURLOPT_PROTOCOLS_STR, request_.url.https ? "https" : "http");
        set(CURLOPT_USERAGENT, fmt::format("zonewarden/{}", program_version).c_str());
        set(CURLOPT_HTTPHEADER, headers_.get());
        set(CURLOPT_ACCEPT_ENCODING, "gzip");
        set(CURLOPT_TIMEOUT_MS, static_cast<long>(request_.timeout / std::chrono::milliseconds(1)));
        set(CURLOPT_NOSIGNAL, 1L);
        // Otherwise a time-out or a cancellation blocks the loop until getaddrinfo() returns.
        set(CURLOPT_QUICK_EXIT, 1L);
        set(CURLOPT_ERRORBUFFER, error_text_.data());
        set(CURLOPT_PRIVATE, this);
        set(CURLOPT_WRITEFUNCTION, &Transfer::receive);
        set(CURLOPT_WRITEDATA, this);
        set(CURLOPT_OPENSOCKETFUNCTION, &Transfer::open_socket);
        set(CURLOPT_OPENSOCKETDATA, this);
    }

    void set_certificates() {
        // libcurl parses the certificates anew for each connection if it has a folder of them as well as a file.
        set(CURLOPT_CAPATH, std::getenv("SSL_CERT_DIR"));
        const char* configured = request_.ca_file.c_str();
        for (const char* file : std::initializer_list<const char*>{configured, std::getenv("CURL_CA_BUNDLE"),
                                                                   std::getenv("SSL_CERT_FILE")}) {
            if (file == nullptr || *file == '\0') continue;
            set(CURLOPT_CAINFO, file);
            return;
        }
    }

    static std::size_t receive(char* data, std::size_t /*one*/, std::size_t size, void* self) {
        auto& transfer = *static_cast<Transfer*>(self);
        transfer.too_large_ = transfer.body_.size() + size > transfer.request_.max_size;
        if (transfer.too_large_) return 0;
        transfer.body_.append(data, size);
        return size;
    }

    // Checks the very address that is used, so that a name cannot resolve differently after the check.
    static curl_socket_t open_socket(void* self, curlsocktype /*purpose*/, curl_sockaddr* target) {
        auto& transfer = *static_cast<Transfer*>(self);
        if (transfer.request_.public_only && target->family != AF_UNIX) {
            const auto [address, port] = endpoint_of(*target);
            // libcurl connects to another port than the URL's only for a proxy, which the operator chose.
            if (address.is_local() && std::to_string(port) == transfer.request_.url.port) {
                transfer.refused_ = address;
                return CURL_SOCKET_BAD;
            }
        }
        return ::socket(target->family, target->socktype | SOCK_CLOEXEC, target->protocol);
    }

    std::string error() const {
        if (too_large_) return fmt::format("the answer is over the limit of {} bytes", request_.max_size);
        if (result_ == CURLE_COULDNT_CONNECT && !refused_.empty()) {
            return fmt::format("its address {} is not public", refused_.text());
        }
        return error_text_.front() != '\0' ? error_text_.data() : curl_easy_strerror(result_);
    }

    CURLM* multi_;
    HttpRequest request_;
    std::string body_;
    std::array<char, CURL_ERROR_SIZE> error_text_{};
    CURLcode result_ = CURLE_OK;
    bool too_large_ = false;
    IpAddress refused_;
    WaitList finished_;
    Timer wake_;
    std::unique_ptr<curl_slist, decltype(&curl_slist_free_all)> headers_{
        curl_slist_append(nullptr, "Accept: application/rdap+json, application/json"), curl_slist_free_all};
    std::unique_ptr<CURL, decltype(&curl_easy_cleanup)> easy_{curl_easy_init(), curl_easy_cleanup};
};

}  // namespace

// Tells libcurl when its sockets are ready and its timer is due.
class CurlHttp::Multi {
public:
    explicit Multi(UvClock& clock) : loop_(clock.loop()), timer_(clock, [this] { act(CURL_SOCKET_TIMEOUT, 0); }) {
        static const CURLcode initialised = curl_global_init(CURL_GLOBAL_DEFAULT);
        handle_ = initialised == CURLE_OK ? curl_multi_init() : nullptr;
        if (handle_ == nullptr) throw std::runtime_error("cannot start libcurl");
        curl_multi_setopt(handle_, CURLMOPT_MAXCONNECTS, max_idle_connections);
        curl_multi_setopt(handle_, CURLMOPT_SOCKETFUNCTION, &Multi::watch);
        curl_multi_setopt(handle_, CURLMOPT_SOCKETDATA, this);
        curl_multi_setopt(handle_, CURLMOPT_TIMERFUNCTION, &Multi::set_timer);
        curl_multi_setopt(handle_, CURLMOPT_TIMERDATA, this);
    }
    Multi(const Multi&) = delete;
    Multi& operator=(const Multi&) = delete;
    ~Multi() { curl_multi_cleanup(handle_); }

    CURLM* handle() const { return handle_; }

private:
    struct Poll {
        uv_poll_t handle{};
        Multi* multi = nullptr;
        curl_socket_t socket = CURL_SOCKET_BAD;
    };
    struct ClosePoll {
        void operator()(Poll* poll) const {
            uv_close(reinterpret_cast<uv_handle_t*>(&poll->handle),
                     [](uv_handle_t* closed) { delete static_cast<Poll*>(closed->data); });
        }
    };

    static int set_timer(CURLM* /*multi*/, long milliseconds, void* self) {
        Timer& timer = static_cast<Multi*>(self)->timer_;
        timer.stop();
        // At least a millisecond, so that the sockets are polled in between.
        if (milliseconds >= 0) timer.start(std::chrono::milliseconds(std::max(milliseconds, 1L)));
        return 0;
    }

    static int watch(CURL* /*easy*/, curl_socket_t socket, int what, void* self, void* /*assigned*/) {
        auto& multi = *static_cast<Multi*>(self);
        if (what == CURL_POLL_REMOVE) {
            multi.polls_.erase(socket);
            return 0;
        }
        if (!multi.polls_.contains(socket)) {
            auto poll = std::make_unique<Poll>(Poll{.multi = &multi, .socket = socket});
            // The transfer then meets its time-out. An error here would fail all the others too.
            if (uv_poll_init_socket(multi.loop_, &poll->handle, socket) != 0) return 0;
            poll->handle.data = poll.get();
            multi.polls_[socket].reset(poll.release());
        }
        const int events =
            ((what & CURL_POLL_IN) != 0 ? UV_READABLE : 0) | ((what & CURL_POLL_OUT) != 0 ? UV_WRITABLE : 0);
        uv_poll_start(&multi.polls_[socket]->handle, events, on_ready);
        return 0;
    }

    static void on_ready(uv_poll_t* handle, int status, int events) {
        const auto& poll = *static_cast<Poll*>(handle->data);
        const int ready =
            ((events & UV_READABLE) != 0 ? CURL_CSELECT_IN : 0) | ((events & UV_WRITABLE) != 0 ? CURL_CSELECT_OUT : 0);
        poll.multi->act(poll.socket, status < 0 ? CURL_CSELECT_ERR : ready);
    }

    void act(curl_socket_t socket, int ready) {
        int count = 0;
        curl_multi_socket_action(handle_, socket, ready, &count);
        while (const CURLMsg* message = curl_multi_info_read(handle_, &count)) {
            if (message->msg != CURLMSG_DONE) continue;
            char* transfer = nullptr;
            curl_easy_getinfo(message->easy_handle, CURLINFO_PRIVATE, &transfer);
            reinterpret_cast<Transfer*>(transfer)->finish(message->data.result);
        }
    }

    uv_loop_t* loop_;
    Timer timer_;
    std::map<curl_socket_t, std::unique_ptr<Poll, ClosePoll>> polls_;
    CURLM* handle_ = nullptr;
};

CurlHttp::CurlHttp(UvClock& clock) : clock_(clock) {}

CurlHttp::~CurlHttp() = default;

Task<HttpResponse> CurlHttp::get(HttpRequest request) {
    if (!multi_) multi_ = std::make_unique<Multi>(clock_);
    Transfer transfer(clock_, multi_->handle(), std::move(request));
    co_await transfer.finished();
    co_return transfer.take_response();
}

}  // namespace zonewarden::rdap
