// Names and addresses as people write them.
#include <fmt/core.h>
#include <idn2.h>

#include <algorithm>
#include <memory>

#include "daemon/config/config.hpp"
#include "daemon/config/values.hpp"
#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

// 255 octets, each written as \DDD.
constexpr std::size_t max_written_name_size = 1024;

bool is_ascii(std::string_view text) {
    return std::all_of(text.begin(), text.end(), [](char octet) { return static_cast<unsigned char>(octet) < 0x80; });
}

bool is_number(std::string_view text) { return !text.empty() && std::all_of(text.begin(), text.end(), is_digit); }

std::string_view host_of_url(std::string_view url) {
    if (const auto scheme = url.find("://"); scheme != std::string_view::npos) url.remove_prefix(scheme + 3);
    url = url.substr(0, url.find_first_of("/?#"));
    url.remove_prefix(url.rfind('@') + 1);
    url = url.substr(0, url.find(':'));
    return url.starts_with("www.") ? url.substr(4) : url;
}

// A slash is ordinary in "0/25.2.0.192.in-addr.arpa", and starts a path in "example.org/index.html".
bool looks_like_url(std::string_view text) {
    if (text.find("://") != std::string_view::npos) return true;
    if (const auto colon = text.rfind(':'); colon != std::string_view::npos && is_number(text.substr(colon + 1))) {
        return true;
    }
    const auto slash = text.find('/');
    if (slash == std::string_view::npos || slash == 0) return false;
    return !is_digit(text[slash - 1]) && !to_lower(text).ends_with(".arpa") && !to_lower(text).ends_with(".arpa.");
}

void refuse_address(std::string_view text, const SourceLocation& location) {
    const auto prefix = Prefix::parse(text);
    const auto address = prefix ? prefix->address : IpAddress::parse(text);
    if (!address) return;
    const bool ipv4 = address->family() == Family::ipv4;
    const unsigned bits = prefix ? prefix->length : 48 - (ipv4 ? 24 : 0);
    const Name reverse = address->reverse_name().suffix(2 + bits / (ipv4 ? 8 : 4));
    throw InputError(location,
                     fmt::format("{} is an IP address; write a domain name, or for its reverse zone one like {}",
                                 in_quotes(text), reverse.text()));
}

void refuse_other_kinds_of_name(std::string_view text, const SourceLocation& location) {
    if (is_digit(text.front()) || text.find(':') != std::string_view::npos) refuse_address(text, location);
    const auto refuse = [&](std::string_view kind, std::string_view domain) {
        throw InputError(location, fmt::format("{} is {}; write only the domain name, such as {}", in_quotes(text),
                                               kind, in_quotes(domain.empty() ? "example.org" : domain)));
    };
    if (looks_like_url(text)) refuse("a URL", host_of_url(text));
    if (text.find('@') != std::string_view::npos) refuse("a mail address", text.substr(text.rfind('@') + 1));
    if (text.starts_with("*.")) refuse("a wildcard", text.substr(2));
}

// Label by label, so that IDNA's rules are not applied to ASCII labels such as "0/25" and "ab--c".
std::string to_a_labels(std::string_view text, const SourceLocation& location) {
    std::string dotted(text);
    for (const std::string_view dot : {"\u3002", "\uFF0E", "\uFF61"}) {
        for (auto at = dotted.find(dot); at != std::string::npos; at = dotted.find(dot)) {
            dotted.replace(at, dot.size(), ".");
        }
    }
    std::vector<std::string> labels;
    for (const std::string_view written : split(dotted, '.')) {
        std::string& label = labels.emplace_back(written);
        if (is_ascii(label)) continue;
        std::uint8_t* converted = nullptr;
        const int error = idn2_lookup_u8(reinterpret_cast<const std::uint8_t*>(label.c_str()), &converted,
                                         IDN2_NFC_INPUT | IDN2_NONTRANSITIONAL);
        const std::unique_ptr<std::uint8_t, decltype(&idn2_free)> owner(converted, idn2_free);
        if (error != IDN2_OK) {
            throw InputError(location, fmt::format("{} is not a valid international domain name: {}", in_quotes(text),
                                                   idn2_strerror(error)));
        }
        label = reinterpret_cast<const char*>(converted);
    }
    return joined(labels, ".");
}

std::string character_error(std::string_view text) {
    bool escaped = false;
    for (const char octet : text) {
        const bool plain = is_letter(octet) || is_digit(octet) || std::string_view("-_./\\").find(octet) < 5;
        if (!plain && !escaped) return octet == ' ' ? "it has a space" : "it has " + in_quotes({&octet, 1});
        escaped = !escaped && octet == '\\';
    }
    return {};
}

std::string label_error(std::string_view text) {
    if (text.ends_with('.')) text.remove_suffix(1);
    for (const std::string_view label : split(text, '.')) {
        if (label.empty()) return "it has an empty label";
        if (label.find('\\') != std::string_view::npos) return "it has a bad escape, or is too long";
        if (label.size() > Name::max_label_size) return "a label is longer than 63 characters";
    }
    return "it is longer than 253 characters";
}

}  // namespace

Name parse_domain(std::string_view text, const SourceLocation& location) {
    text = trimmed(text);
    const auto invalid = [&](std::string_view cause) {
        return InputError(location, fmt::format("{} is not a domain name: {}", in_quotes(text), cause));
    };
    if (text.empty()) throw invalid("it is empty");
    if (text.size() > max_written_name_size) throw invalid("it is longer than 253 characters");
    if (text.find('\0') != std::string_view::npos) throw invalid("it has a zero byte");
    refuse_other_kinds_of_name(text, location);

    const std::string ascii = is_ascii(text) ? std::string(text) : to_a_labels(text, location);
    if (const std::string cause = character_error(ascii); !cause.empty()) throw invalid(cause);
    auto name = Name::parse(ascii);
    if (!name) throw invalid(label_error(ascii));
    if (name->is_root()) return *name;
    const BytesView top = name->labels().back();
    if (std::none_of(top.begin(), top.end(), is_letter) || top.find('/') != BytesView::npos) {
        throw invalid(in_quotes(top) + " cannot be a top-level domain");
    }
    return std::move(*name);
}

IpAddress parse_address(std::string_view text, const SourceLocation& location) {
    text = trimmed(text);
    if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
    if (const auto address = IpAddress::parse(text)) return *address;
    throw InputError(location, in_quotes(text) + " is not an IP address; write one like 192.0.2.1 or 2001:db8::1");
}

IpAddress parse_address_of(std::string_view text, Family family, const SourceLocation& location) {
    const IpAddress address = parse_address(text, location);
    if (address.family() == family) return address;
    throw InputError(location,
                     fmt::format("{} is not an IPv{} address", in_quotes(text), family == Family::ipv4 ? 4 : 6));
}

Server parse_server(std::string_view text, const SourceLocation& location) {
    if (IpAddress::parse(trimmed(text))) {
        throw InputError(location, fmt::format("the server needs a name: write ns1.example.org/{}", trimmed(text)));
    }
    const auto slash = text.rfind('/');
    if (slash == std::string_view::npos) return {parse_domain(text, location)};
    return {parse_domain(text.substr(0, slash), location), parse_address(text.substr(slash + 1), location)};
}

ListenAddress ListenAddress::parse(std::string_view text, const SourceLocation& location) {
    text = trimmed(text);
    const auto colon = text.rfind(':');
    const std::string_view host = text.substr(0, colon);
    if (colon == std::string_view::npos || text.ends_with(']') || text.find('/') != std::string_view::npos ||
        (host.find(':') != std::string_view::npos && !host.starts_with('['))) {
        throw InputError(location,
                         in_quotes(text) + " is not an address and port; write 127.0.0.1:9853 or \"[::1]:9853\"");
    }
    ListenAddress listen;
    if (to_lower(host) != "localhost")
        listen.address = host.empty() ? IpAddress("0.0.0.0") : parse_address(host, location);
    listen.port = static_cast<std::uint16_t>(parse_number(text.substr(colon + 1), 0, UINT16_MAX, location));
    return listen;
}

std::string ListenAddress::text() const {
    const std::string host = address.family() == Family::ipv4 ? address.text() : "[" + address.text() + "]";
    return fmt::format("{}:{}", host, port);
}

bool ListenAddress::is_loopback() const {
    return address.family() == Family::ipv4 ? address.bytes().starts_with('\x7F') : address == IpAddress("::1");
}

}  // namespace zonewarden
