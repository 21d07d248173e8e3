#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace zonewarden::zonefile {

// A record has at most 65,535 octets, each of which may be written as \DDD.
inline constexpr std::size_t max_entry_size = std::size_t{1} << 20U;

struct Token {
    std::string_view text;  // without its quotes, but with its escapes
    bool quoted = false;
};
using Tokens = std::span<const Token>;

// Splits lines into entries (RFC 1035, section 5.1): a record or a directive, which parentheses may spread over lines.
class Tokenizer {
public:
    // True if the line ends an entry, which may have no tokens. Throws std::invalid_argument.
    bool add_line(std::string_view line);
    bool is_in_parentheses() const { return depth_ > 0; }

    // Valid until the next line is added.
    Tokens tokens() const { return tokens_; }
    // False if the entry starts with a blank, and so has the owner of the one before.
    bool has_owner() const { return has_owner_; }

private:
    void add_token(std::string_view text, bool quoted);

    std::string text_;           // the entry's tokens, one after the other
    std::vector<Token> tokens_;  // they point into text_
    std::size_t depth_ = 0;
    bool has_owner_ = false;
};

}  // namespace zonewarden::zonefile
