#include "engine/rdap/fetcher.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/base/containers.hpp"
#include "engine/base/text.hpp"
#include "engine/rdap/bootstrap.hpp"
#include "engine/rdap/failure.hpp"

namespace zonewarden::rdap {
namespace {

constexpr Duration request_gap = std::chrono::seconds(1);
constexpr Duration request_timeout = std::chrono::seconds(15);
constexpr unsigned max_redirects = 3;
constexpr Duration busy_poll_period = std::chrono::milliseconds(250);
// A request waits out a shorter pause, and fails at a longer one.
constexpr Duration max_pause_to_wait = std::chrono::seconds(10);
constexpr Duration max_wait_for_turn = std::chrono::minutes(15);
// After a time-out, or a 429 without Retry-After. The latter doubles while the server goes on refusing.
constexpr std::chrono::seconds default_pause = std::chrono::minutes(1);
constexpr unsigned max_pause_doublings = 6;
constexpr std::chrono::seconds max_pause = std::chrono::days(1);
// Links can name any number of hosts.
constexpr std::size_t max_hosts = 4096;

constexpr int http_ok = 200;
constexpr int http_not_found = 404;
constexpr int http_too_many_requests = 429;
constexpr std::array http_redirects{301, 302, 303, 307, 308};

}  // namespace

void Fetcher::configure(std::set<std::string> origins, std::string ca_file) {
    configured_origins_ = std::move(origins);
    ca_file_ = std::move(ca_file);
}

bool Fetcher::allows(const Url& url) const {
    return (url.https && url.may_be_public()) || configured_origins_.contains(url.origin());
}

Instant Fetcher::ready_at(const std::string& host) const {
    const auto found = hosts_.find(host);
    if (found == hosts_.end()) return {};
    return found->second.requests > 0 ? clock_.now() + request_gap : found->second.ready;
}

Fetcher::Host& Fetcher::host_named(const std::string& name) {
    if (hosts_.size() >= max_hosts && !hosts_.contains(name)) {
        const auto is_idle = [this](const auto& each) {
            return each.second.requests == 0 && each.second.ready < clock_.now();
        };
        if (std::erase_if(hosts_, is_idle) == 0) throw Failure(fmt::format("{} servers are in use", max_hosts));
    }
    return hosts_[name];
}

Task<> Fetcher::wait_for_turn(const std::string& name, const Host& host) {
    const Instant give_up = clock_.now() + max_wait_for_turn;
    while (host.busy || host.ready > clock_.now()) {
        const Duration wait = host.busy ? busy_poll_period : host.ready - clock_.now();
        if (wait > max_pause_to_wait) {
            throw Failure(fmt::format("{} is not asked for another {} s, since {}", name,
                                      wait / std::chrono::seconds(1), host.pause_reason));
        }
        if (clock_.now() > give_up) throw Failure("too many requests are waiting for " + name);
        co_await clock_.sleep(wait);
    }
}

void Fetcher::pause_after(const HttpResponse& response, Host& host) const {
    const bool refused = response.status == http_too_many_requests;
    std::chrono::seconds pause{};
    if (response.timed_out) pause = default_pause;
    if (refused) pause = default_pause * (1U << std::min(host.refusals, max_pause_doublings));
    if (response.retry_after && response.status != http_ok) pause = std::min(*response.retry_after, max_pause);
    host.refusals = refused ? host.refusals + 1 : 0;
    host.ready = clock_.now() + std::max<Duration>(pause, request_gap);
    host.pause_reason = response.timed_out ? "a request timed out" : "it asked for fewer requests";
}

Task<HttpResponse> Fetcher::request(const Url& url) {
    // Also leaves the host free if the request is cancelled.
    struct Turn {
        ~Turn() {
            --host.requests;
            if (!started) return;
            host.busy = false;
            host.ready = std::max(host.ready, clock.now() + request_gap);
        }
        Host& host;
        const Clock& clock;
        bool started = false;
    };
    Turn turn{host_named(url.host), clock_};
    ++turn.host.requests;
    co_await wait_for_turn(url.host, turn.host);
    turn.started = turn.host.busy = true;
    HttpRequest get{.url = url,
                    .public_only = !configured_origins_.contains(url.origin()),
                    .timeout = request_timeout,
                    .max_size = max_answer_size,
                    .ca_file = ca_file_};
    HttpResponse response = co_await http_.get(std::move(get));
    pause_after(response, turn.host);
    co_return response;
}

Task<std::optional<std::string>> Fetcher::fetch(Url url) {
    for (unsigned redirects = 0; redirects <= max_redirects; ++redirects) {
        if (!allows(url)) {
            throw Failure(fmt::format("{} is not contacted, since it is not {}; list it under rdap.servers to allow it",
                                      url.origin(), url.https ? "a public address" : "HTTPS"));
        }
        HttpResponse response = co_await request(url);
        if (!response.error.empty()) throw Failure(fmt::format("{}: {}", url.host, response.error));
        if (response.status == http_ok) co_return std::move(response.body);
        if (response.status == http_not_found) co_return std::nullopt;
        if (!contains(http_redirects, response.status)) {
            throw Failure(fmt::format("{} answers with HTTP status {}", url.host, response.status));
        }
        std::optional<Url> target = Url::parse(response.location, &url);
        if (!target) {
            throw Failure(
                fmt::format("{} redirects to {}, which is not an HTTPS URL", url.host, in_quotes(response.location)));
        }
        url = std::move(*target);
    }
    throw Failure(fmt::format("there are more than {} redirects, the last of them to {}", max_redirects, url.host));
}

}  // namespace zonewarden::rdap
