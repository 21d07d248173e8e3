#include "engine/zonefile/fields.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <limits>
#include <stdexcept>

#include "engine/base/text.hpp"

namespace zonewarden::zonefile {
namespace {

constexpr std::uint32_t max_u32 = std::numeric_limits<std::uint32_t>::max();

// An encoding in which each character holds a few bits: hexadecimal, base32 or base64.
class Alphabet {
public:
    constexpr Alphabet(unsigned bits, std::string_view digits, std::string_view other_case = {}) : bits_(bits) {
        values_.fill(invalid);
        for (const std::string_view spelling : {digits, other_case}) {
            std::uint8_t value = 0;
            for (const char digit : spelling) values_[static_cast<std::uint8_t>(digit)] = value++;
        }
    }

    // False for a character outside the alphabet, and for one too many or too few.
    bool decode(Bytes& out, std::string_view text) const {
        unsigned pending = 0;
        unsigned pending_bits = 0;
        for (const char digit : text) {
            const std::uint8_t value = values_[static_cast<std::uint8_t>(digit)];
            if (value == invalid) return false;
            pending = pending << bits_ | value;
            pending_bits += bits_;
            if (pending_bits < 8) continue;
            pending_bits -= 8;
            put_u8(out, pending >> pending_bits);
        }
        return pending_bits < bits_;
    }

private:
    static constexpr std::uint8_t invalid = 0xFF;

    unsigned bits_;
    std::array<std::uint8_t, 256> values_{};
};

constexpr Alphabet hex_alphabet(4, "0123456789abcdef", "0123456789ABCDEF");
constexpr Alphabet base32hex_alphabet(5, "0123456789abcdefghijklmnopqrstuv", "0123456789ABCDEFGHIJKLMNOPQRSTUV");
constexpr Alphabet base64_alphabet(6, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");

std::string concatenated(Tokens tokens) {
    std::string text;
    for (const Token& token : tokens) text += token.text;
    return text;
}

// Removes one octet, escaped or not, from `rest`, which is the end of `text`.
char take_unescaped(std::string_view& rest, std::string_view text) {
    constexpr std::size_t decimal_escape_size = 4;
    std::size_t used = 1;
    char octet = rest.front();
    if (octet == '\\') {
        if (rest.size() < 2) refuse(text, "ends in a backslash");
        octet = rest[1];
        used = is_digit(octet) ? decimal_escape_size : 2;
    }
    if (used == decimal_escape_size) {
        std::uint8_t code = 0;
        const char* end = rest.data() + std::min(used, rest.size());
        const auto parsed = std::from_chars(rest.data() + 1, end, code);
        if (rest.size() < used || parsed.ec != std::errc() || parsed.ptr != end) {
            refuse(text, "has an escape that is not \\000 to \\255");
        }
        octet = static_cast<char>(code);
    }
    rest.remove_prefix(used);
    return octet;
}

std::uint32_t seconds_in(char unit) {
    switch (to_lower_letter(unit)) {
        case 's': return 1;
        case 'm': return 60;
        case 'h': return 3600;
        case 'd': return 86400;
        case 'w': return 604800;
        default: return 0;
    }
}

}  // namespace

void refuse(std::string_view text, std::string_view cause) {
    throw std::invalid_argument(in_quotes(text).append(" ").append(cause));
}

bool is_keyword(std::string_view text, std::string_view upper) {
    return std::equal(text.begin(), text.end(), upper.begin(), upper.end(),
                      [](char left, char right) { return to_lower_letter(left) == to_lower_letter(right); });
}

std::uint32_t parse_unsigned(std::string_view text, std::uint32_t most) {
    std::uint32_t value = 0;
    const auto parsed = std::from_chars(text.begin(), text.end(), value);
    if (parsed.ec != std::errc() || parsed.ptr != text.end() || value > most) {
        refuse(text, "is not a number from 0 to " + std::to_string(most));
    }
    return value;
}

std::uint32_t parse_period(std::string_view text) {
    std::uint64_t total = 0;
    const char* position = text.begin();
    do {
        std::uint32_t number = 0;
        const auto parsed = std::from_chars(position, text.end(), number);
        position = parsed.ptr;
        const std::uint64_t unit = position == text.end() ? 1 : seconds_in(*position++);
        total += number * unit;
        if (parsed.ec != std::errc() || unit == 0 || total > max_u32) {
            refuse(text, "is not a time such as 3600 or 1h30m, of at most 4294967295 seconds");
        }
    } while (position != text.end());
    return static_cast<std::uint32_t>(total);
}

std::uint32_t parse_signature_time(std::string_view text) {
    using namespace std::chrono;
    constexpr std::size_t date_size = 14;
    if (text.size() != date_size) return parse_unsigned(text, max_u32);
    if (std::all_of(text.begin(), text.end(), is_digit)) {
        const auto part = [text](std::size_t start) { return parse_unsigned(text.substr(start, 2), 99); };
        const year_month_day date(year(static_cast<int>(part(0) * 100 + part(2))), month(part(4)), day(part(6)));
        if (date.ok() && part(8) < 24 && part(10) < 60 && part(12) <= 60) {
            const sys_seconds time = sys_days(date) + hours(part(8)) + minutes(part(10)) + seconds(part(12));
            return static_cast<std::uint32_t>(time.time_since_epoch().count());
        }
    }
    refuse(text, "is not a time in the form YYYYMMDDHHMMSS");
}

std::uint8_t parse_algorithm(std::string_view text) {
    static constexpr std::array<std::pair<std::string_view, std::uint8_t>, 18> mnemonics{{
        {"RSAMD5", 1},
        {"DH", 2},
        {"DSA", 3},
        {"RSASHA1", 5},
        {"DSA-NSEC3-SHA1", 6},
        {"NSEC3DSA", 6},
        {"RSASHA1-NSEC3-SHA1", 7},
        {"NSEC3RSASHA1", 7},
        {"RSASHA256", 8},
        {"RSASHA512", 10},
        {"ECC-GOST", 12},
        {"ECDSAP256SHA256", 13},
        {"ECDSAP384SHA384", 14},
        {"ED25519", 15},
        {"ED448", 16},
        {"INDIRECT", 252},
        {"PRIVATEDNS", 253},
        {"PRIVATEOID", 254},
    }};
    if (!text.empty() && is_digit(text.front())) return static_cast<std::uint8_t>(parse_unsigned(text, 255));
    for (const auto& [mnemonic, number] : mnemonics) {
        if (is_keyword(text, mnemonic)) return number;
    }
    refuse(text, "is not a DNSSEC algorithm");
}

void put_name(Bytes& out, std::string_view text, BytesView origin) {
    const std::size_t start = out.size();
    if (text.empty()) refuse(text, "is not a name");
    bool is_absolute = text == ".";
    for (std::string_view rest = is_absolute || text == "@" ? "" : text; !rest.empty();) {
        const std::size_t label_start = out.size();
        out += '\0';
        while (!rest.empty() && rest.front() != '.') out += take_unescaped(rest, text);
        const std::size_t size = out.size() - label_start - 1;
        if (size == 0) refuse(text, "has an empty label");
        if (size > Name::max_label_size) refuse(text, "has a label of more than 63 octets");
        out[label_start] = static_cast<char>(size);
        is_absolute = !rest.empty();
        if (is_absolute) rest.remove_prefix(1);
    }
    out += is_absolute ? BytesView("\0", 1) : origin;
    if (out.size() - start > Name::max_size) refuse(text, "makes a name of more than 255 octets");
}

void put_address(Bytes& out, std::string_view text, int family) {
    std::array<char, sizeof(in6_addr)> octets{};
    if (::inet_pton(family, std::string(text).c_str(), octets.data()) != 1) {
        refuse(text, family == AF_INET ? "is not an IPv4 address" : "is not an IPv6 address");
    }
    out.append(octets.data(), family == AF_INET ? sizeof(in_addr) : sizeof(in6_addr));
}

void put_unescaped(Bytes& out, std::string_view text) {
    for (std::string_view rest = text; !rest.empty();) out += take_unescaped(rest, text);
}

void put_character_string(Bytes& out, std::string_view text) {
    constexpr std::size_t max_string_size = 255;
    const std::size_t start = out.size();
    out += '\0';
    put_unescaped(out, text);
    const std::size_t size = out.size() - start - 1;
    if (size > max_string_size) refuse(text, "has more than 255 octets; split it into several quoted strings");
    out[start] = static_cast<char>(size);
}

void put_hex(Bytes& out, Tokens tokens) {
    const std::string text = concatenated(tokens);
    if (!hex_alphabet.decode(out, text)) refuse(text, "is not an even number of hexadecimal digits");
}

void put_base64(Bytes& out, Tokens tokens) {
    const std::string text = concatenated(tokens);
    const std::string_view digits = std::string_view(text).substr(0, text.find_last_not_of('=') + 1);
    const bool is_padded = text.size() % 4 == 0 && text.size() - digits.size() <= 2;
    if (!is_padded || !base64_alphabet.decode(out, digits)) refuse(text, "is not valid base64");
}

void put_type_bitmap(Bytes& out, const std::vector<RrType>& types) {
    std::optional<unsigned> window;
    std::size_t start = 0;  // of the window's bits
    for (const RrType type : types) {
        const auto number = static_cast<unsigned>(type);
        if (window != number >> 8U) {
            window = number >> 8U;
            put_u16(out, number & 0xFF00U);
            start = out.size();
        }
        out.resize(start + (number & 0xFFU) / 8 + 1);
        out.back() = static_cast<char>(static_cast<std::uint8_t>(out.back()) | 0x80U >> (number % 8));
        out[start - 1] = static_cast<char>(out.size() - start);
    }
}

std::optional<Bytes> from_base32hex(std::string_view text) {
    Bytes bytes;
    return base32hex_alphabet.decode(bytes, text) ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace zonewarden::zonefile
