#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/api/parameters.hpp"

namespace zonewarden::http {

using Fields = std::map<std::string, std::string>;

// Thrown by a route to answer with an error.
struct HttpError : std::runtime_error {
    HttpError(int http_status, const std::string& reason, Fields extra_headers = {})
        : std::runtime_error(reason), status(http_status), headers(std::move(extra_headers)) {}

    int status;
    Fields headers;
};

struct Request {
    // Whether the path has these segments; "*" matches any one. Throws HttpError if it has, but the method differs.
    bool matches(const std::string& allowed, std::initializer_list<std::string_view> pattern) const {
        const auto same = [](std::string_view wanted, std::string_view given) {
            return wanted == "*" || wanted == given;
        };
        if (!std::ranges::equal(pattern, path, same)) return false;
        if (method != allowed) throw HttpError(405, "Use " + allowed + " here.", {{"Allow", allowed}});
        return true;
    }
    // Empty if the header is absent.
    std::string_view header(const std::string& name) const {
        return headers.contains(name) ? headers.at(name) : std::string_view();
    }

    std::string method;             // HEAD arrives as GET
    std::vector<std::string> path;  // the segments, decoded, so that one may hold a "/"
    api::Parameters parameters;
    Fields headers;  // names in lower case
};

// Returns the next chunk of a body, and an empty string at its end.
using BodyStream = std::function<std::string()>;

struct Response {
    int status = 200;
    std::string content_type = "text/plain; charset=utf-8";
    std::string body;
    BodyStream stream;  // instead of `body`, for one too large to hold in memory
    Fields headers;
};

}  // namespace zonewarden::http
