#pragma once

#include <vector>

#include "engine/dns/record.hpp"
#include "engine/zonefile/tokenizer.hpp"

// The fields of a record, from presentation format to wire format. Each function throws std::invalid_argument with
// the cause. ldns is not used for these, since it reads "1x" as 1 and 70000 as 4464.
namespace zonewarden::zonefile {

// Throws `"text" cause`.
[[noreturn]] void refuse(std::string_view text, std::string_view cause);
// `upper` is in upper case, and `text` in any.
bool is_keyword(std::string_view text, std::string_view upper);

std::uint32_t parse_unsigned(std::string_view text, std::uint32_t most);
// Seconds, or with units as in "1h30m".
std::uint32_t parse_period(std::string_view text);
// YYYYMMDDHHmmSS, or seconds since 1970 (RFC 4034, section 3.2).
std::uint32_t parse_signature_time(std::string_view text);
// A number or a mnemonic.
std::uint8_t parse_algorithm(std::string_view text);

// Keeps the letter case. `origin` is in wire format.
void put_name(Bytes& out, std::string_view text, BytesView origin);
// `family` is AF_INET or AF_INET6.
void put_address(Bytes& out, std::string_view text, int family);
void put_unescaped(Bytes& out, std::string_view text);
// With its length octet.
void put_character_string(Bytes& out, std::string_view text);
// These two may be split into several tokens at any place.
void put_hex(Bytes& out, Tokens tokens);
void put_base64(Bytes& out, Tokens tokens);
// RFC 4034, section 4.1.2. `types` is sorted.
void put_type_bitmap(Bytes& out, const std::vector<RrType>& types);

// Unpadded, in any letter case. It throws nothing, and returns nothing for other text.
std::optional<Bytes> from_base32hex(std::string_view text);

}  // namespace zonewarden::zonefile
