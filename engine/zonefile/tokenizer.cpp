#include "engine/zonefile/tokenizer.hpp"

#include <algorithm>
#include <stdexcept>

namespace zonewarden::zonefile {
namespace {

// The size of the blank at the start of `text`, or 0. Text copied from a web page has no-break spaces, and DOS ends a
// file with Control-Z.
std::size_t blank_size(std::string_view text) {
    switch (text.front()) {
        case ' ':
        case '\t':
        case '\f':
        case '\x1A': return 1;
        case '\xC2': return text.starts_with("\u00A0") ? 2 : 0;
        default: return 0;
    }
}

std::size_t closing_quote(std::string_view text, std::size_t opening) {
    for (std::size_t index = opening + 1; index < text.size(); ++index) {
        if (text[index] == '"') return index;
        if (text[index] == '\\') ++index;
    }
    throw std::invalid_argument("a quote is not closed on this line");
}

std::size_t word_size(std::string_view text) {
    std::size_t size = 0;
    for (; size < text.size(); ++size) {
        const char octet = text[size];
        if (octet == '\\') {
            ++size;
        } else if (octet == '"' && text[size - 1] == '=') {
            size = closing_quote(text, size);  // as in alpn="h2,h3"
        } else if (octet == ';' || octet == '(' || octet == ')' || octet == '"' ||
                   blank_size({text.data() + size, text.size() - size}) > 0) {
            break;
        }
    }
    return std::min(size, text.size());
}

}  // namespace

void Tokenizer::add_token(std::string_view text, bool quoted) {
    if (text_.size() + tokens_.size() + text.size() > max_entry_size) {
        throw std::invalid_argument("the record is over the limit of 1 MB; is a parenthesis not closed?");
    }
    if (text.find('\0') != std::string_view::npos) throw std::invalid_argument("this is not text: it has a zero byte");
    text_ += text;
    tokens_.push_back({std::string_view(text_).substr(text_.size() - text.size()), quoted});
}

bool Tokenizer::add_line(std::string_view line) {
    // Files that were joined have a byte-order mark at the start of each part.
    constexpr std::string_view byte_order_mark = "\uFEFF";
    while (line.starts_with(byte_order_mark)) line.remove_prefix(byte_order_mark.size());
    if (depth_ == 0) {
        text_.clear();
        text_.reserve(max_entry_size);  // so that it never moves
        tokens_.clear();
        has_owner_ = !line.empty() && blank_size(line) == 0;
    }
    while (!line.empty() && line.front() != ';') {
        std::size_t used = 1;
        if (const std::size_t blank = blank_size(line); blank > 0) {
            used = blank;
        } else if (line.front() == '(') {
            ++depth_;
        } else if (line.front() == ')') {
            if (depth_ == 0) throw std::invalid_argument("this \")\" closes no parenthesis");
            --depth_;
        } else if (line.front() == '"') {
            used = closing_quote(line, 0) + 1;
            add_token(line.substr(1, used - 2), true);
        } else {
            used = word_size(line);
            add_token(line.substr(0, used), false);
        }
        line.remove_prefix(used);
    }
    return depth_ == 0;
}

}  // namespace zonewarden::zonefile
