#include "engine/base/bytes.hpp"

#include <charconv>
#include <cstdint>

namespace zonewarden {

std::string to_hex(BytesView bytes) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string text;
    for (const char octet : bytes) {
        text += digits[static_cast<std::uint8_t>(octet) >> 4U];
        text += digits[static_cast<std::uint8_t>(octet) & 15U];
    }
    return text;
}

std::optional<Bytes> from_hex(std::string_view text) {
    if (text.size() % 2 != 0) return std::nullopt;
    Bytes bytes;
    for (const char* pair = text.data(); pair != text.data() + text.size(); pair += 2) {
        std::uint8_t octet = 0;
        if (std::from_chars(pair, pair + 2, octet, 16).ptr != pair + 2) return std::nullopt;
        put_u8(bytes, octet);
    }
    return bytes;
}

std::string to_lower(std::string_view text) {
    std::string folded(text);
    for (char& letter : folded) letter = to_lower_letter(letter);
    return folded;
}

std::string to_upper(std::string_view text) {
    std::string folded(text);
    for (char& letter : folded) {
        if (letter >= 'a' && letter <= 'z') letter = static_cast<char>(letter - 32);
    }
    return folded;
}

std::string printable(BytesView bytes) {
    std::string text;
    for (const char octet : bytes) {
        const auto code = static_cast<std::uint8_t>(octet);
        if (code >= ' ' && code <= '~') {
            text += octet;
        } else {
            text += '\\' + std::to_string(1000 + code).substr(1);
        }
    }
    return text;
}

}  // namespace zonewarden
