#pragma once

#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace zonewarden::http {

using Fields = std::map<std::string, std::string>;

struct Request {
    // Whether the path has these segments. "*" stands for any one.
    bool is(std::initializer_list<std::string_view> pattern) const;
    // Throws Refusal.
    void require_method(const std::string& allowed) const;
    // These two are empty if the field is absent.
    std::string_view header(const std::string& lower_case_name) const;
    std::string_view parameter(const std::string& name) const;

    std::string method;             // HEAD arrives as GET
    std::vector<std::string> path;  // the segments, decoded, so that one may hold a "/"
    Fields parameters;
    Fields headers;
};

// Takes the next piece of a body. False means that the client has gone.
using Sink = std::function<bool(std::string_view)>;

struct Response {
    int status = 200;
    std::string content_type = "text/plain; charset=utf-8";
    std::string body;
    // Instead of `body`, for one too large to hold. Returns whether the sink took all of it.
    std::function<bool(const Sink&)> stream;
    Fields headers;
};

// Thrown by a route to answer with an error.
struct HttpError : std::runtime_error {
    HttpError(int http_status, const std::string& reason, Fields extra_headers = {})
        : std::runtime_error(reason), status(http_status), headers(std::move(extra_headers)) {}

    int status;
    Fields headers;
};

using Handler = std::function<Response(const Request&)>;

// Percent-encodes all but letters, digits and "-._~".
std::string url_encode(std::string_view text);

}  // namespace zonewarden::http
