#include "daemon/http/server.hpp"

#include <mutex>

#include "daemon/api/api.hpp"
#include "daemon/http/assets.hpp"
#include "daemon/http/listener.hpp"
#include "daemon/http/protocol.hpp"
#include "daemon/metrics/metrics.hpp"
#include "engine/report/render.hpp"

namespace zonewarden {
namespace {

constexpr std::chrono::seconds max_heartbeat_age{30};

constexpr std::string_view content_security_policy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

http::Settings http_settings(const Config& config, const ListenAddress& listen) {
    return {.loopback = listen.is_loopback(),
            .api_token = config.api_token,
            .external_url = config.external_url,
            .dns_port = config.sockets.port};
}

http::Response refusal_response(const http::Request& request, const http::HttpError& refusal) {
    http::Response response{.status = refusal.status, .headers = refusal.headers};
    if (!request.path.empty() && request.path.front() == "api") {
        response.content_type = "application/json";
        response.body = "{\"error\":" + json_string(refusal.what()) + "}\n";
    } else {
        response.body = std::string(refusal.what()) + "\n";
    }
    return response;
}

}  // namespace

class HttpServer::Routes {
public:
    Routes(const Config& config, Status& status)
        : status_(status),
          api_(status),
          listen_(config.listen),
          settings_(http_settings(config, listen_)),
          listener_(listen_.address, listen_.port, [this](http::Connection& connection) {
              http::serve(connection, [this](const http::Request& request) { return answer(request); });
          }) {}

    void reconfigure(const Config& config) {
        const std::lock_guard lock(mutex_);
        settings_ = http_settings(config, listen_);
    }

    ListenAddress address() const { return {.address = listen_.address, .port = listener_.port()}; }

private:
    http::Settings settings() {
        const std::lock_guard lock(mutex_);
        return settings_;
    }

    http::Response answer(const http::Request& request) {
        http::Response response;
        try {
            response = route(request);
        } catch (const http::HttpError& refusal) {
            response = refusal_response(request, refusal);
        } catch (const std::exception& error) {
            response = refusal_response(request, http::HttpError(500, error.what()));
        }
        response.headers.insert({{"Cache-Control", "no-store"},
                                 {"Content-Security-Policy", std::string(content_security_policy)},
                                 {"Cross-Origin-Resource-Policy", "same-origin"},
                                 {"Referrer-Policy", "same-origin"},
                                 {"X-Content-Type-Options", "nosniff"}});
        return response;
    }

    http::Response route(const http::Request& request) {
        if (auto asset = http::find_asset(request)) {
            request.require_method("GET");
            return std::move(*asset);
        }
        if (request.is({"metrics"})) return metrics(request);
        if (request.is({"-", "healthy"})) return healthy(request);
        if (request.is({"-", "ready"})) {
            request.require_method("GET");
            require_ready();
            return {.body = "zonewarden is ready.\n"};
        }
        if (request.path.front() != "api") throw http::HttpError(404, "There is no such page.");
        require_ready();
        return api_.answer(request, settings());
    }

    // A scrape without the stored findings would resolve every alert.
    void require_ready() const {
        if (!status_.stats().ready) throw http::HttpError(503, "zonewarden is not ready.", {{"Retry-After", "1"}});
    }

    http::Response metrics(const http::Request& request) {
        request.require_method("GET");
        require_ready();
        return {.content_type = "text/plain; version=0.0.4; charset=utf-8", .stream = [this](const http::Sink& sink) {
                    return sink(http::daemon_metrics(status_.stats(), settings().external_url)) &&
                           http::write_zone_metrics(status_.zones(), sink);
                }};
    }

    http::Response healthy(const http::Request& request) const {
        request.require_method("GET");
        const auto stats = status_.stats();
        if (stats.ready && Instant::clock::now() - stats.heartbeat > max_heartbeat_age) {
            throw http::HttpError(503, "zonewarden's event loop has stalled.");
        }
        return {.body = "zonewarden is healthy.\n"};
    }

    Status& status_;
    http::Api api_;
    ListenAddress listen_;
    std::mutex mutex_;
    http::Settings settings_;
    http::Listener listener_;  // last, because its threads use the rest
};

HttpServer::HttpServer(const Config& config, Status& status) {
    try {
        routes_ = std::make_unique<Routes>(config, status);
    } catch (const std::runtime_error& error) {
        throw InputError(config.listen_place, error.what());
    }
}

HttpServer::~HttpServer() = default;

void HttpServer::reconfigure(const Config& config) { routes_->reconfigure(config); }

ListenAddress HttpServer::address() const { return routes_->address(); }

}  // namespace zonewarden
