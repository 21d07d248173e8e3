#pragma once

#include <optional>
#include <string>

namespace zonewarden::rdap {

// An HTTP or HTTPS URL. libcurl parses it, so the host that is checked is the host that is contacted.
struct Url {
    // Nothing for another scheme, or for a URL with a user name. `text` may be relative to `base`.
    static std::optional<Url> parse(std::string_view text, const Url* base = nullptr);

    // "https://rdap.example:443"
    std::string origin() const;
    // False for a local or private address, for "localhost", and for a name of one label.
    bool may_be_public() const;
    bool operator==(const Url&) const = default;

    std::string text;
    std::string host;  // in lower case and without a final dot; an IPv6 address is in brackets
    std::string port;
    bool https = false;
};

}  // namespace zonewarden::rdap
