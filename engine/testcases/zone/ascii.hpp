// ASCII character classes for the SPF and CAA grammars. Unlike <cctype>, they ignore the locale.
#pragma once

#include <algorithm>
#include <string_view>

#include "engine/base/text.hpp"

namespace zonewarden::ascii {

constexpr bool is_letter_or_digit(char c) { return is_letter(c) || is_digit(c); }
constexpr bool is_visible(char c) { return c >= '!' && c <= '~'; }

// Letters and digits, with hyphens only between them.
inline bool is_label(std::string_view text) {
    return !text.empty() && text.front() != '-' && text.back() != '-' &&
           std::ranges::all_of(text, [](char c) { return is_letter_or_digit(c) || c == '-'; });
}

}  // namespace zonewarden::ascii
