#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace zonewarden {

// Octets, not text.
using Bytes = std::string;
using BytesView = std::string_view;

inline void put_u8(Bytes& out, std::size_t value) { out.push_back(static_cast<char>(value & 0xFFU)); }
inline void put_u16(Bytes& out, std::size_t value) {
    put_u8(out, value >> 8U);
    put_u8(out, value);
}
inline void put_u32(Bytes& out, std::size_t value) {
    put_u16(out, value >> 16U);
    put_u16(out, value);
}

std::string to_hex(BytesView bytes);
std::optional<Bytes> from_hex(std::string_view text);

// ASCII letters only, as the DNS folds case.
constexpr char to_lower_letter(char letter) {
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 32) : letter;
}
std::string to_lower(std::string_view text);
std::string to_upper(std::string_view text);

// Printable ASCII as it is, every other octet as \DDD.
std::string printable(BytesView bytes);

}  // namespace zonewarden
