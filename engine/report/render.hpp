#pragma once

#include "engine/report/finding.hpp"

// Findings as the command line, the alert log and the API show them.
namespace zonewarden {

// With its quotes. Control characters are escaped, and what is not UTF-8 becomes U+FFFD.
std::string json_string(std::string_view text);
std::string to_json(const Value& value);
// {"ns":"ns1.example.org","keytag":4711}
std::string to_json(const Arguments& arguments);

// A command that repeats the query, safe to paste into a shell.
std::string dig_command(const Query& query, const IpAddress& server, std::uint16_t port = 53);
// The same for a finding's query and the first of its servers. Empty if it has no query or names no address.
std::string dig_command(const Finding& finding, std::uint16_t port = 53);

}  // namespace zonewarden
