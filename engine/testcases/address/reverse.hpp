// The PTR look-up that Address02 and Address03 share.
#pragma once

#include "engine/check/check.hpp"

namespace zonewarden::address {

inline constexpr Tag without_reverse{
    .name = "NAMESERVER_IP_WITHOUT_REVERSE",
    .level = Level::warning,
    .message = "The PTR look-up for {address}, an address of {ns}, gave no name: {cause}.",
    .identity = "address",
    .why = "Some filters distrust an address without a name, and it is harder to recognise in logs and traces.",
    .remedy = "Ask the holder of the address block to publish a PTR record with the server's name.",
    .reference = "RFC 1912, section 2.1",
    .nature = Nature::advice,
};
inline constexpr Tag no_response_ptr{
    .name = "NO_RESPONSE_PTR_QUERY",
    .level = Level::warning,
    .message = "The PTR look-up for {domain}, the reverse name of {ns} ({address}), reached no answer: {cause}.",
    .identity = "address",
    .why = "Whoever looks up the name of this address gets a time-out or an error.",
    .remedy = "Ask the holder of the address block to fix the reverse zone's delegation, servers or CNAME records.",
    .reference = "RFC 1912, section 2.1",
};

struct Reverse {
    Server server;  // the first name of the address
    Names names;    // sorted; empty if the fault has been reported
};

// The PTR targets of each address, through CNAMEs. Reports one of the tags above for an address that has none.
Task<std::vector<Reverse>> reverse_names(Check& check, const Servers& servers);

}  // namespace zonewarden::address
