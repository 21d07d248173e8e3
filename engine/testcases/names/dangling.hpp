// Whether the name that a record points at leads anywhere.
#pragma once

#include "engine/check/check.hpp"

namespace zonewarden::names {

struct Dangling {
    enum class Kind : std::uint8_t {
        missing,       // the name does not exist
        unregistered,  // nor does its registrable domain, so anyone can take it
        lame,          // no server of its zone answers for it
    };

    Kind kind;
    Name domain;  // the name at the end of the CNAME chain, the unregistered domain, or the lame zone
};

// Looks `target` up, with the type that the record's users ask for. Nothing if it exists, or if this run cannot tell.
Task<std::optional<Dangling>> check_target(Check& check, Name target, RrType type);

}  // namespace zonewarden::names
