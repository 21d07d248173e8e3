// Finds the zones in a list or a spreadsheet's export.
#include <fmt/core.h>

#include <algorithm>

#include "daemon/config/input_limits.hpp"
#include "daemon/config/name_order.hpp"
#include "daemon/config/values.hpp"
#include "daemon/zones/csv.hpp"
#include "daemon/zones/server_config.hpp"
#include "daemon/zones/shard.hpp"
#include "daemon/zones/zone_lists.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"

namespace zonewarden {
namespace {

constexpr std::size_t layout_sample_rows = 100;
constexpr std::size_t max_reported_lines = 20;
// A file with more bad lines is not a zone list.
constexpr std::size_t max_bad_lines = 10'000;

struct Row {
    std::size_t line;
    std::vector<std::string_view> cells;
};

struct Layout {
    std::size_t column = 0;
    std::size_t heading_line = 0;  // 0 if no heading names the column
    std::string_view heading;
    bool mostly_dotted = false;  // false for a list of top-level domains
};

std::string_view without_comment(std::string_view cell) {
    for (const std::string_view mark : {" #", "\t#", " ;", "\t;", " //"}) cell = cell.substr(0, cell.find(mark));
    return trimmed(cell);
}

std::string_view cell_of(const std::vector<std::string_view>& cells, std::size_t column) {
    return column < cells.size() ? without_comment(cells[column]) : std::string_view();
}

// A name of two labels or more, which no heading or number is.
bool is_dotted_name(std::string_view cell) {
    if (cell.find('.') == std::string_view::npos) return false;
    try {
        return parse_domain(without_comment(cell), {}).label_count() > 1;
    } catch (const InputError&) {
        return false;
    }
}

// 2 for a heading that certainly marks the column of zones, 1 for one that may, else 0.
int heading_rank(std::string_view cell) {
    static const auto sure = words_of(
        "zone zones zonename zonenames domain domains domainname domainnames dnszone registereddomain "
        "registrabledomain rootdomain apexdomain apex");
    static const auto possible = words_of("name names fqdn dnsname host hostname");
    std::string word = to_lower(without_comment(cell));
    std::erase_if(word, [](char octet) { return octet == ' ' || octet == '_' || octet == '-' || octet == ':'; });
    if (contains(sure, word)) return 2;
    return contains(possible, word) ? 1 : 0;
}

class ZoneListParser {
public:
    ZoneListParser(BytesView content, const std::string& file, Shard shard)
        : shard_(shard), location_{file}, text_(decode_text(content, file, list_.warnings)), reader_(text_) {}

    ZoneList parse(std::string_view column) {
        if (auto served = read_server_config(text_, location_.file)) return from_server_config(std::move(*served));
        take_sample();
        if (column.empty()) {
            infer_column();
        } else {
            use_column(column);
        }
        find_tld_column();
        layout_.mostly_dotted = names_in(layout_.column) > 0 && 3 * names_in(layout_.column) >= sample_.size();

        while (reader_.next()) read_row();
        if (listed_ == 0 && list_.bad_lines > 0) throw InputError(first_error_ + " (the file has no valid zone)");
        if (list_.bad_lines > max_reported_lines) {
            list_.warnings.push_back(SourceLocation{location_.file}.describe(
                fmt::format("{} more bad lines", list_.bad_lines - max_reported_lines)));
        }
        remove_duplicates();
        return std::move(list_);
    }

private:
    ZoneList from_server_config(ServerConfigZones served) {
        if (served.zones.empty()) {
            list_.warnings.push_back(location_.describe("this name server has no primary or secondary zone to watch"));
        }
        list_.zones = std::move(served.zones);
        list_.included = std::move(served.included);
        std::erase_if(list_.zones, [&](const Name& zone) { return shard_of(zone, shard_.count) != shard_.index; });
        remove_duplicates();
        return std::move(list_);
    }

    // Some registrars export "example" and "org" in two columns.
    void find_tld_column() {
        static const auto headings = words_of("tld extension suffix");
        if (!reader_.is_table() || sample_.empty()) return;
        const auto& cells = sample_.front().cells;
        const auto tld =
            std::find_if(cells.begin(), cells.end(), [](auto cell) { return contains(headings, to_lower(cell)); });
        const auto zone = std::find_if(cells.begin(), cells.end(), [](auto cell) { return heading_rank(cell) > 0; });
        if (tld == cells.end() || zone == cells.end()) return;
        const auto zone_column = static_cast<std::size_t>(zone - cells.begin());
        if (names_in(zone_column) > 0) return;
        if (layout_.heading_line != 0 && names_in(layout_.column) > 0) return;
        layout_ = {.column = zone_column, .heading_line = sample_.front().line, .heading = *zone};
        tld_column_ = static_cast<std::size_t>(tld - cells.begin());
    }

    std::string with_tld(std::string_view cell) const {
        std::string_view tld = cell_of(reader_.cells(), *tld_column_);
        if (tld.starts_with('.')) tld.remove_prefix(1);
        if (tld.empty())
            throw InputError(location_, fmt::format("column {} has no top-level domain", *tld_column_ + 1));
        return fmt::format("{}.{}", cell, tld);
    }

    void take_sample() {
        for (CsvReader reader = reader_; sample_.size() < layout_sample_rows && reader.next();) {
            const Row& row = sample_.emplace_back(Row{reader.line(), reader.cells()});
            names_per_column_.resize(std::max(names_per_column_.size(), row.cells.size()));
            for (std::size_t i = 0; i < row.cells.size(); ++i)
                names_per_column_[i] += is_dotted_name(row.cells[i]) ? 1 : 0;
        }
    }

    std::size_t names_in(std::size_t column) const {
        return column < names_per_column_.size() ? names_per_column_[column] : 0;
    }

    // The best heading in the rows above the first name.
    template <class Rank>
    bool find_heading(Rank rank) {
        int best = 0;
        for (const Row& row : sample_) {
            if (std::any_of(row.cells.begin(), row.cells.end(), is_dotted_name)) break;
            for (std::size_t column = 0; column < row.cells.size(); ++column) {
                const int found = rank(row, column);
                if (found == 0 || found < best || (found == best && layout_.heading_line == row.line)) continue;
                best = found;
                layout_ = {.column = column, .heading_line = row.line, .heading = row.cells[column]};
            }
        }
        return best > 0;
    }

    void use_column(std::string_view column) {
        if (std::all_of(column.begin(), column.end(), is_digit)) {
            layout_.column = static_cast<std::size_t>(parse_number(column, 1, 1000, location_) - 1);
        } else if (!find_heading([&](const Row& row, std::size_t index) {
                       return to_lower(row.cells[index]) == to_lower(column) ? 1 : 0;
                   })) {
            throw InputError(location_, "no column has the heading " + in_quotes(column));
        }
    }

    void infer_column() {
        const auto fullest = static_cast<std::size_t>(
            std::max_element(names_per_column_.begin(), names_per_column_.end()) - names_per_column_.begin());
        // "name" and "domains" are top-level domains too, so a list of those can only have a heading at its top.
        const bool has_heading = find_heading([&](const Row& row, std::size_t column) {
            const bool plausible = names_in(fullest) == 0 ? &row == &sample_.front() : names_in(column) > 0;
            return plausible ? heading_rank(row.cells[column]) : 0;
        });
        if (has_heading || !reader_.is_table()) return;
        layout_.column = fullest;
        for (std::size_t other = 0; other < names_per_column_.size(); ++other) {
            if (other == fullest || 2 * names_per_column_[other] <= names_per_column_[fullest]) continue;
            throw InputError({location_.file, sample_.front().line},
                             fmt::format("columns {} and {} both hold domain names; write one zone a line, head "
                                         "their column \"zone\", or set \"column\" in the configuration",
                                         std::min(other, fullest) + 1, std::max(other, fullest) + 1));
        }
    }

    // Outside a table there are no columns: a tab may be mere indentation.
    std::string_view zone_cell() const {
        const auto& cells = reader_.cells();
        if (reader_.is_table() || layout_.column > 0) return cell_of(cells, layout_.column);
        const auto first = std::find_if(cells.begin(), cells.end(), [](auto cell) { return !cell.empty(); });
        const bool commented = without_comment(*first) != *first;
        if (!commented && layout_.heading_line == 0 && std::any_of(first + 1, cells.end(), is_dotted_name)) {
            throw InputError(location_, "this line has several names; write one zone a line");
        }
        return without_comment(*first);
    }

    // Whether the cell is a title or heading above the first zone, and not a misspelt zone.
    bool skip_as_title(std::string_view cell) {
        if (reader_.line() <= layout_.heading_line) return !is_dotted_name(cell);
        if (listed_ > 0 || layout_.heading_line != 0 || !layout_.mostly_dotted) return false;
        for (auto dot = cell.find('.'); dot != std::string_view::npos; dot = cell.find('.', dot + 1)) {
            if (dot + 1 < cell.size() && is_letter(cell[dot + 1])) return false;
        }
        const bool one_word = cell.find(' ') == std::string_view::npos;
        if (one_word && (!reader_.is_table() || cell.find_first_of(".:") != std::string_view::npos)) return false;
        // Warn if it could have been meant as a zone.
        if (!reader_.is_table() || (!cell.empty() && cell.size() <= 3)) {
            list_.warnings.push_back(location_.describe(in_quotes(cell) + " is taken for a heading, not for a zone"));
        }
        return true;
    }

    void read_row() {
        location_.line = reader_.line();
        try {
            const std::string_view cell = zone_cell();
            if (skip_as_title(cell)) return;
            if (layout_.mostly_dotted && !cell.empty() && cell == layout_.heading) return;
            if (cell.empty()) throw InputError(location_, fmt::format("column {} has no zone", layout_.column + 1));
            add_zone(tld_column_ ? with_tld(cell) : cell);
        } catch (const InputError& error) {
            note_bad_line(error.what());
        }
        if (listed_ > max_zones) {
            throw InputError(location_, fmt::format("the list is over the limit of {} zones", max_zones));
        }
    }

    void add_zone(std::string_view cell) {
        Name name = parse_domain(cell, location_);
        // "Total" below a table is not a zone, whereas "se" may be.
        const bool like_a_word = cell.size() > 3 && cell != to_lower(cell) && !cell.ends_with('.');
        if (layout_.mostly_dotted && like_a_word && name.label_count() == 1) {
            throw InputError(location_, fmt::format("{} has no dot; if it is a top-level domain, write \"{}.\"",
                                                    in_quotes(cell), name.text()));
        }
        ++listed_;
        if (shard_of(name, shard_.count) == shard_.index) list_.zones.push_back(std::move(name));
    }

    void note_bad_line(const std::string& error) {
        if (list_.bad_lines == 0) first_error_ = error;
        if (++list_.bad_lines <= max_reported_lines) list_.warnings.push_back(error);
        if (list_.bad_lines > max_bad_lines) {
            throw InputError(fmt::format("{} (and over {} more bad lines)", first_error_, max_bad_lines));
        }
    }

    void remove_duplicates() {
        Names& zones = list_.zones;
        const auto order = positions_by_name(zones, std::identity());
        std::vector<bool> repeated(zones.size());
        for (std::size_t i = 1; i < order.size(); ++i) repeated[order[i]] = zones[order[i]] == zones[order[i - 1]];
        std::size_t kept = 0;
        for (std::size_t i = 0; i < zones.size(); ++i) {
            if (!repeated[i]) std::swap(zones[kept++], zones[i]);
        }
        zones.resize(kept);
        zones.shrink_to_fit();
    }

    Shard shard_;
    ZoneList list_;
    std::size_t listed_ = 0;  // for any shard
    SourceLocation location_;
    std::string text_;
    CsvReader reader_;
    std::vector<Row> sample_;
    std::vector<std::size_t> names_per_column_;  // dotted names in the sample
    Layout layout_;
    std::optional<std::size_t> tld_column_;
    std::string first_error_;
};

}  // namespace

ZoneList parse_zone_list(BytesView content, const std::string& file, std::string_view column, Shard shard) {
    return ZoneListParser(content, file, shard).parse(column);
}

}  // namespace zonewarden
