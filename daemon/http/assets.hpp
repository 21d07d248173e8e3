#pragma once

#include <optional>

#include "daemon/http/message.hpp"

namespace zonewarden::http {

// The compiled-in file at the request's path, if there is one.
std::optional<Response> find_asset(const Request& request);

}  // namespace zonewarden::http
