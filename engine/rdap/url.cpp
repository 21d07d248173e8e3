#include "engine/rdap/url.hpp"

#include <curl/curl.h>

#include <memory>

#include "engine/dns/address.hpp"

namespace zonewarden::rdap {
namespace {

constexpr std::size_t max_url_size = 2048;

std::string url_part(CURLU* url, CURLUPart part) {
    char* text = nullptr;
    if (curl_url_get(url, part, &text, part == CURLUPART_PORT ? CURLU_DEFAULT_PORT : 0) != CURLUE_OK) return {};
    const std::unique_ptr<char, decltype(&curl_free)> owned(text, curl_free);
    return text;
}

}  // namespace

std::optional<Url> Url::parse(std::string_view text, const Url* base) {
    if (text.empty() || text.size() > max_url_size || printable(text) != text) return std::nullopt;
    const std::unique_ptr<CURLU, decltype(&curl_url_cleanup)> parsed(curl_url(), curl_url_cleanup);
    if (!parsed) throw std::bad_alloc();
    if (base != nullptr && curl_url_set(parsed.get(), CURLUPART_URL, base->text.c_str(), 0) != CURLUE_OK) {
        return std::nullopt;
    }
    if (curl_url_set(parsed.get(), CURLUPART_URL, std::string(text).c_str(), 0) != CURLUE_OK) return std::nullopt;

    const std::string scheme = url_part(parsed.get(), CURLUPART_SCHEME);
    Url url{.text = url_part(parsed.get(), CURLUPART_URL),
            .host = to_lower(url_part(parsed.get(), CURLUPART_HOST)),
            .port = url_part(parsed.get(), CURLUPART_PORT),
            .https = scheme == "https"};
    if (url.host.ends_with('.')) url.host.pop_back();
    const bool has_user = !url_part(parsed.get(), CURLUPART_USER).empty();
    if ((!url.https && scheme != "http") || url.host.empty() || has_user) return std::nullopt;
    return url;
}

std::string Url::origin() const { return (https ? "https://" : "http://") + host + ":" + port; }

bool Url::may_be_public() const {
    const bool bracketed = host.starts_with('[');
    if (const auto address = IpAddress::parse(bracketed ? host.substr(1, host.size() - 2) : host)) {
        return !address->is_local();
    }
    return !bracketed && host.find('.') != std::string::npos && !host.ends_with(".localhost");
}

}  // namespace zonewarden::rdap
