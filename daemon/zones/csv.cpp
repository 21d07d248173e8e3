#include "daemon/zones/csv.hpp"

#include <algorithm>

#include "engine/base/text.hpp"
#include "engine/dns/wire.hpp"

namespace zonewarden {
namespace {

constexpr std::size_t delimiter_sample_lines = 100;
// A quote that is not closed within this is an ordinary character, so that it spoils one line and not the file.
constexpr std::size_t max_quoted_cell_size = 4096;
constexpr std::size_t max_cells = 1000;

bool has_delimiter(std::string_view line, char delimiter) {
    bool quoted = false;
    for (const char octet : line.substr(0, line.find(" #"))) {
        if (octet == '"') quoted = !quoted;
        if (octet == delimiter && !quoted) return true;
    }
    return false;
}

}  // namespace

CsvReader::CsvReader(std::string_view text) : rest_(text) {
    // Excel's own way to name the delimiter.
    if (to_lower(text.substr(0, 4)) == "sep=" && text.size() > 5 && text[4] != '\n' && text[5] == '\n') {
        delimiter_ = text[4];
        is_table_ = true;
        take_line(rest_);
        ++next_line_;
    } else {
        find_delimiter();
    }
}

void CsvReader::find_delimiter() {
    std::vector<std::string_view> sample;
    std::vector<std::string_view> after_semicolon;
    for (std::string_view text = rest_; !text.empty() && sample.size() < delimiter_sample_lines;) {
        const std::string_view line = trimmed(take_line(text));
        if (line.empty() || is_comment(line)) continue;
        auto& lines = line.starts_with(';') ? after_semicolon : sample;
        if (lines.size() < delimiter_sample_lines) lines.push_back(line);
    }
    // A semicolon at the start of a line makes a comment, unless they all have one: then the first column is empty.
    if (sample.empty() && std::none_of(after_semicolon.begin(), after_semicolon.end(),
                                       [](std::string_view line) { return line.starts_with("; "); })) {
        sample = after_semicolon;
    }
    std::ptrdiff_t most = 0;
    for (const char candidate : {'\t', ';', ',', '|'}) {
        const auto count = std::count_if(sample.begin(), sample.end(),
                                         [&](std::string_view line) { return has_delimiter(line, candidate); });
        if (count <= most) continue;
        most = count;
        delimiter_ = candidate;
    }
    is_table_ = 2 * most > std::ssize(sample);
}

bool CsvReader::is_comment(std::string_view line) { return line.starts_with('#') || line.starts_with("//"); }

// The size of the quoted cell at the start of rest_, with its quotes; 0 if there is none.
std::size_t CsvReader::quoted_size() const {
    const std::string_view window = rest_.substr(0, max_quoted_cell_size);
    if (!window.starts_with('"') && !window.starts_with('\'')) return 0;
    const char quote = window.front();
    for (auto at = window.find(quote, 1); at != std::string_view::npos; at = window.find(quote, at + 2)) {
        if (at + 1 < window.size() && window[at + 1] == quote) continue;
        const bool spans_lines = window.substr(0, at).find('\n') != std::string_view::npos;
        if (spans_lines && (quote != '"' || !is_table_)) return 0;
        const auto next = window.find_first_not_of(' ', at + 1);
        const char follows = next == std::string_view::npos ? '\n' : window[next];
        return follows == delimiter_ || follows == '\n' || follows == '#' ? at + 1 : 0;
    }
    return 0;
}

// Leaves the delimiter or newline that ends the cell.
std::string_view CsvReader::take_cell() {
    while (rest_.starts_with(' ') && delimiter_ != ' ') rest_.remove_prefix(1);
    const std::size_t quoted = quoted_size();
    std::size_t end = quoted;
    while (end < rest_.size() && rest_[end] != delimiter_ && rest_[end] != '\n') ++end;
    const std::string_view cell = quoted == 0 ? rest_.substr(0, end) : rest_.substr(1, quoted - 2);
    next_line_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
    rest_.remove_prefix(end);
    return trimmed(cell);
}

bool CsvReader::next() {
    while (!rest_.empty()) {
        line_ = next_line_++;
        const std::string_view line = trimmed(rest_.substr(0, rest_.find('\n')));
        const bool starts_with_empty_cell = delimiter_ == ';' && is_table_;
        if (is_comment(line) || (line.starts_with(';') && !starts_with_empty_cell)) {
            take_line(rest_);
            continue;
        }
        cells_.clear();
        for (bool more = true; more;) {
            cells_.push_back(take_cell());
            if (cells_.size() == max_cells) rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
            more = rest_.starts_with(delimiter_);
            if (!rest_.empty()) rest_.remove_prefix(1);
        }
        if (std::any_of(cells_.begin(), cells_.end(), [](std::string_view cell) { return !cell.empty(); })) return true;
    }
    return false;
}

}  // namespace zonewarden
