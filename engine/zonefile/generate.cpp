#include "engine/zonefile/generate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "engine/base/text.hpp"
#include "engine/dns/name.hpp"
#include "engine/zonefile/fields.hpp"

namespace zonewarden::zonefile {
namespace {

constexpr std::uint32_t max_iterator = 0x7FFFFFFF;

// Hexadecimal digits in reverse, each a label, as in ip6.arpa. The dots count towards the width.
std::string nibbles(std::int64_t value, std::size_t width) {
    std::string text;
    for (;;) {
        text += fmt::format("{:x}", value % 16);
        value /= 16;
        if (value == 0 && text.size() >= width) return text;
        text += '.';
        if (value == 0 && text.size() >= width) return text;
    }
}

// `modifiers` is what ${OFFSET[,WIDTH[,BASE]]} has between its braces.
std::string formatted_iterator(std::int64_t value, std::string_view modifiers) {
    const std::vector<std::string_view> parts = split(modifiers, ',');
    if (parts.empty() || parts.size() > 3) refuse(modifiers, "is not OFFSET[,WIDTH[,BASE]]");
    std::string_view offset = parts[0];
    const std::int64_t sign = offset.starts_with('-') ? -1 : 1;
    if (offset.starts_with('-') || offset.starts_with('+')) offset.remove_prefix(1);
    value += sign * parse_unsigned(offset, max_iterator);
    if (value < 0) refuse(modifiers, "makes a negative number");

    const std::size_t width = parts.size() > 1 ? parse_unsigned(parts[1], Name::max_size) : 0;
    const std::string_view base = parts.size() > 2 ? parts[2] : "d";
    if (base == "d") return fmt::format("{:0{}d}", value, std::max<std::size_t>(width, 1));
    if (base == "o") return fmt::format("{:0{}o}", value, std::max<std::size_t>(width, 1));
    if (!is_keyword(base, "X") && !is_keyword(base, "N")) refuse(base, "is not one of the bases d, o, x, X, n and N");
    const std::string text =
        is_keyword(base, "N") ? nibbles(value, width) : fmt::format("{:0{}x}", value, std::max<std::size_t>(width, 1));
    return base == "X" || base == "N" ? to_upper(text) : text;
}

void append_substituted(std::string& line, std::string_view pattern, std::int64_t value) {
    for (std::string_view rest = pattern; !rest.empty();) {
        std::size_t used = 1;
        if (rest.starts_with("\\\"") || rest.starts_with("$$")) {
            line += rest[used++];
        } else if (rest.starts_with('\\')) {
            used = std::min<std::size_t>(2, rest.size());
            line += rest.substr(0, used);
        } else if (rest.starts_with("${")) {
            used = rest.find('}') + 1;
            if (used == 0) refuse(pattern, "lacks a closing brace");
            line += formatted_iterator(value, rest.substr(2, used - 3));
        } else if (rest.starts_with('$')) {
            line += std::to_string(value);
        } else {
            line += rest.front();
        }
        rest.remove_prefix(used);
        if (line.size() > max_entry_size) refuse(pattern, "makes a record that is over the limit of 1 MB");
    }
}

}  // namespace

void generate_lines(Tokens arguments, const std::function<void(std::string_view)>& on_line) {
    if (arguments.size() < 4) throw std::invalid_argument("$GENERATE needs a range, an owner, a type and data");
    const std::string_view range = arguments.front().text;
    const std::size_t dash = range.find('-');
    const std::size_t slash = std::min(range.find('/'), range.size());
    if (dash > slash) refuse(range, "is not a range such as 1-100 or 0-254/2");
    const std::int64_t start = parse_unsigned(range.substr(0, dash), max_iterator);
    const std::int64_t stop = parse_unsigned(range.substr(dash + 1, slash - dash - 1), max_iterator);
    const std::int64_t step = slash < range.size() ? parse_unsigned(range.substr(slash + 1), max_iterator) : 1;
    if (stop < start || step == 0) refuse(range, "is not a range such as 1-100 or 0-254/2");
    if (static_cast<std::size_t>((stop - start) / step) >= max_generated_records) {
        refuse(range, fmt::format("is over the limit of {} records for one $GENERATE", max_generated_records));
    }
    std::string line;
    for (std::int64_t value = start; value <= stop; value += step) {
        line.clear();
        // Quotes only hold the data's fields together, so they are dropped.
        for (const Token& token : arguments.subspan(1)) {
            append_substituted(line, token.text, value);
            line += ' ';
        }
        on_line(line);
    }
}

}  // namespace zonewarden::zonefile
