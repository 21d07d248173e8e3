#pragma once

#include "daemon/api/exchange.hpp"
#include "daemon/http/connection.hpp"
#include "engine/dns/address.hpp"

namespace zonewarden::http {

// The request line and all headers. No route takes a body, so none is read.
inline constexpr std::size_t max_request_size = 32768;

// Reads one request, answers it and ends the connection. Never throws.
void serve(Connection& connection, const Handler& handler);

// As cpp-httplib does to the value of every header.
std::string url_decode(std::string_view text);

struct Fetched {
    int status = 0;
    std::string body;
};

// A GET. Throws std::runtime_error, with the cause, if there is no response.
Fetched fetch(const IpAddress& address, std::uint16_t port, const std::string& target);

}  // namespace zonewarden::http
