#pragma once

#include "engine/base/task.hpp"
#include "engine/base/time.hpp"
#include "engine/rdap/url.hpp"

namespace zonewarden::rdap {

struct HttpRequest {
    Url url;
    bool public_only = true;  // connect to no address that IpAddress::is_local(), except a proxy's
    Duration timeout{};
    std::size_t max_size = 0;  // of the body, once it is decompressed
    std::string ca_file;
};

struct HttpResponse {
    std::string error;  // why there is no response; empty if there is one
    bool timed_out = false;
    int status = 0;
    std::string body;
    std::string location;
    std::optional<std::chrono::seconds> retry_after;
};

// One GET request, without following redirects. Tests inject their own.
class Http {
public:
    virtual ~Http() = default;
    // Destroying the task cancels the request.
    virtual Task<HttpResponse> get(HttpRequest request) = 0;
};

}  // namespace zonewarden::rdap
