#pragma once

#include "engine/dns/record.hpp"
#include "engine/zonefile/tokenizer.hpp"

// These throw std::invalid_argument with the cause.
namespace zonewarden::zonefile {

// A mnemonic in any letter case, or "TYPE999".
RrType parse_type(std::string_view text);

// Replaces `data` by a record's data in canonical form. `origin` is in wire format.
void parse_rdata(Bytes& data, RrType type, Tokens tokens, BytesView origin);

}  // namespace zonewarden::zonefile
