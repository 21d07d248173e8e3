#pragma once

#include <string>

#include "daemon/api/resources.hpp"
#include "daemon/cli/terminal.hpp"

// The API's answers as `zonewarden status` prints them. They come from the network, so control characters are escaped.
namespace zonewarden {

using api::Json;

struct TextStyle {
    Palette palette;
    WallTime now;
};

// From /status, /servers and /zones.
std::string overview_text(const Json& status, const Json& servers, const Json& zones, const TextStyle& style);
// From /status, /zones/{zone} and /events.
std::string zone_text(const Json& status, const Json& zone, const Json& events, const TextStyle& style);

}  // namespace zonewarden
