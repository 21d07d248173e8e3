#pragma once

#include "engine/base/bytes.hpp"

namespace zonewarden {

// The final padding may be left out. Nothing if `text` is not base64.
std::optional<Bytes> from_base64(std::string text);

}  // namespace zonewarden
