// Record data in a form that is equal whenever it means the same.
#pragma once

#include "engine/dns/record.hpp"

namespace zonewarden::names {

inline constexpr RrType svcb_type{64};
inline constexpr RrType https_type{65};

constexpr bool is_address_type(RrType type) { return type == RrType::a || type == RrType::aaaa; }

// The record's data with every name in lower case. The strings of a TXT record are joined.
Bytes value_of(const Record& record);
// Sorted, without duplicates.
std::vector<Bytes> values_of(const Records& records);

// From record data as in a zone file, where every name is absolute, with or without its final dot. A TXT value that
// does not start with a quote is the text itself. Throws std::invalid_argument with the cause.
Bytes parse_value(RrType type, std::string_view text);
std::string value_text(RrType type, BytesView value);

}  // namespace zonewarden::names
