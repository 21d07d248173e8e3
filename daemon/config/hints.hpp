#pragma once

#include "engine/base/input_error.hpp"
#include "engine/dns/rdata.hpp"
#include "engine/dns/server.hpp"

// What is known about the root, from files in zone file format. The parsers throw InputError.
namespace zonewarden {

// The root has 26.
inline constexpr std::size_t max_root_addresses = 256;

// Sorted.
Servers parse_hints(BytesView content, const std::string& file, Warnings& warnings);
// share/root.hints, as it was when the program was built.
Servers built_in_hints();

// From the root's DS or DNSKEY records.
std::vector<Ds> parse_trust_anchors(BytesView content, const std::string& file, Warnings& warnings);

}  // namespace zonewarden
