#include "daemon/http/check_guard.hpp"

#include <fmt/core.h>

#include "engine/dns/address.hpp"

namespace zonewarden::http {
namespace {

// "host:port" of a URL.
std::string authority_of(std::string_view url) {
    const auto scheme_end = url.find("://");
    if (scheme_end == std::string_view::npos) return {};
    url.remove_prefix(scheme_end + 3);
    return to_lower(url.substr(0, url.find('/')));
}

std::string_view without_port(std::string_view authority) {
    if (authority.starts_with('[')) return authority.substr(1, authority.find(']') - 1);
    return authority.substr(0, authority.find(':'));
}

// Browsers send at least one of these headers with every POST. Cross-site request forgery needs a browser.
bool is_cross_site(const Request& request, const Settings& settings) {
    const auto site = request.header("sec-fetch-site");
    if (!site.empty()) return site != "same-origin";
    if (request.header("origin").empty()) return false;
    const auto origin = authority_of(request.header("origin"));
    return origin.empty() ||
           (origin != to_lower(request.header("host")) && origin != authority_of(settings.external_url));
}

// Guards against DNS rebinding, where the Host header still holds the other site's name.
bool is_own_host(const Request& request, const Settings& settings) {
    const auto authority = to_lower(request.header("host"));
    const auto host = without_port(authority);
    return host == "localhost" || IpAddress::parse(host) || host == without_port(authority_of(settings.external_url));
}

// A constant-time comparison.
bool equals_secret(std::string_view given, std::string_view secret) {
    std::size_t difference = given.size() ^ secret.size();
    for (std::size_t i = 0; i < given.size(); ++i) {
        difference |= static_cast<unsigned char>(given[i] ^ secret[i % secret.size()]);
    }
    return difference == 0;
}

bool has_token(const Request& request, const std::string& token) {
    constexpr std::string_view scheme = "bearer ";
    const auto credentials = request.header("authorization");
    if (to_lower(credentials.substr(0, scheme.size())) != scheme) return false;
    return equals_secret(credentials.substr(scheme.size()), token);
}

[[noreturn]] void throw_rate_limited(Duration wait, std::string_view reason) {
    const auto seconds = std::chrono::ceil<std::chrono::seconds>(wait).count();
    throw HttpError(429, fmt::format("{} Try again in {} s.", reason, seconds),
                    {{"Retry-After", std::to_string(seconds)}});
}

}  // namespace

std::string_view check_access(const Settings& settings) {
    if (!settings.api_token.empty()) return "token";
    return settings.loopback ? "open" : "off";
}

void authorize_check(const Request& request, const Settings& settings) {
    if (is_cross_site(request, settings)) throw HttpError(403, "Another site may not start a check.");
    if (!settings.api_token.empty()) {
        if (has_token(request, settings.api_token)) return;
        throw HttpError(401, "The token is missing or wrong.", {{"WWW-Authenticate", "Bearer"}});
    }
    if (!settings.loopback) {
        throw HttpError(403, "On-demand checks are disabled, because other hosts can connect. Set api_token_file.");
    }
    if (!is_own_host(request, settings)) {
        throw HttpError(403, "The Host header is not a known name of this daemon. Set external_url or api_token_file.");
    }
}

void CheckRate::admit(const Name& zone, Instant now) {
    constexpr std::chrono::minutes window{1};
    const std::lock_guard lock(mutex_);
    while (!last_minute_.empty() && last_minute_.front().first + window <= now) last_minute_.pop_front();
    for (const auto& [time, name] : last_minute_) {
        if (name == zone && now < time + zone_pause)
            throw_rate_limited(time + zone_pause - now, "This zone was just checked.");
    }
    if (last_minute_.size() >= max_per_minute) {
        throw_rate_limited(last_minute_.front().first + window - now,
                           "Too many checks were asked for in the last minute.");
    }
    last_minute_.emplace_back(now, zone);
}

}  // namespace zonewarden::http
