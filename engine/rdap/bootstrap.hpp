#pragma once

#include <map>
#include <memory>

#include "engine/dns/name.hpp"
#include "engine/rdap/url.hpp"

namespace zonewarden::rdap {

inline constexpr std::string_view iana_bootstrap_url = "https://data.iana.org/rdap/dns.json";
// For a bootstrap file as for any other answer.
inline constexpr std::size_t max_answer_size = std::size_t{512} * 1024;

// The base URL of the server for each domain and all that lies below it.
using ServerMap = std::map<Name, Url>;

// RFC 9224, section 4. It prefers HTTPS, and skips entries that it cannot read. Throws Failure if that leaves none.
ServerMap parse_bootstrap(std::string_view content);
// With the final slash that a base URL must have.
std::optional<Url> parse_base_url(std::string_view text);

// Where registrations are looked up.
struct Sources {
    bool enabled() const { return !bootstrap_url.empty() || !bootstrap_file.empty(); }
    bool operator==(const Sources&) const = default;

    // At most one of these two is set.
    std::string bootstrap_url;
    ServerMap bootstrap_file;
    ServerMap servers;    // the operator's, which go before the bootstrap file
    std::string ca_file;  // empty: the system's certificates
};

}  // namespace zonewarden::rdap
