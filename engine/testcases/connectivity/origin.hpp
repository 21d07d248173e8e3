// Who announces an address, by a Cymru-style DNS service.
#pragma once

#include "engine/check/check.hpp"

namespace zonewarden::connectivity {

struct Origin {
    enum class Status : std::uint8_t {
        found,
        unannounced,  // the service knows no route to the address
        unreadable,   // it has TXT records, but none of the form "AS... | prefix | ..."
        failed,       // it is down, missing or wrong
    };

    Status status = Status::failed;
    Prefix prefix;        // the most specific one
    Value::Numbers asns;  // sorted; empty if that field cannot be read
};

// The origin of each address, from the first of Profile::asn_sources that works.
Task<std::map<IpAddress, Origin>> origins_of(Check& check, const Servers& servers);

}  // namespace zonewarden::connectivity
