#pragma once

#include <string_view>

#include "daemon/http/message.hpp"

namespace zonewarden::http {

// Whether an Accept-Encoding header allows gzip.
bool accepts_gzip(std::string_view accept_encoding);

// Compresses for speed rather than size.
BodyStream gzipped(BodyStream plain);

}  // namespace zonewarden::http
