#pragma once

#include <cstdint>
#include <string>

namespace zonewarden::http {

// What the routes need of the configuration.
struct Settings {
    bool loopback = true;  // whether only this host can connect
    std::string api_token;
    std::string external_url;
    std::uint16_t dns_port = 53;  // for the `dig` commands
};

}  // namespace zonewarden::http
