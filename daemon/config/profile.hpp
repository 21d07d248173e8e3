#pragma once

#include "engine/base/input_error.hpp"
#include "engine/check/settings.hpp"
#include "engine/net/uv_transport.hpp"

namespace zonewarden {

// Applies a Zonemaster profile, JSON or YAML, to `profile` and `sockets`. Throws InputError.
void apply_profile(BytesView content, const std::string& file, Profile& profile, SocketOptions& sockets,
                   Warnings& warnings);

}  // namespace zonewarden
