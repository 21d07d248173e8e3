#pragma once

#include <string_view>

#include "daemon/api/exchange.hpp"

namespace zonewarden::http {

// Whether an Accept-Encoding header allows gzip.
bool accepts_gzip(std::string_view accept_encoding);

// Runs `produce` and sends what it writes to `sink`, compressed for speed and not for size.
bool write_gzipped(const std::function<bool(const Sink&)>& produce, const Sink& sink);

}  // namespace zonewarden::http
