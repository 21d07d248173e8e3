#pragma once

#include <string>
#include <vector>

namespace zonewarden {

// Rows of cells, as spreadsheets export them. A file with one cell a line is read the same way.
class CsvReader {
public:
    // Finds the delimiter by itself. `text` comes from decode_text(), and must outlive the reader.
    explicit CsvReader(std::string_view text);

    // Moves to the next row that is neither blank nor a comment. False at the end.
    bool next();
    // Trimmed, and without their outer quotes.
    const std::vector<std::string_view>& cells() const { return cells_; }
    // Where the row starts.
    std::size_t line() const { return line_; }
    // Whether most lines have the delimiter.
    bool is_table() const { return is_table_; }

private:
    void find_delimiter();
    static bool is_comment(std::string_view line);
    std::size_t quoted_size() const;
    std::string_view take_cell();

    std::string_view rest_;
    char delimiter_ = ',';
    bool is_table_ = false;
    std::vector<std::string_view> cells_;
    std::size_t line_ = 0;
    std::size_t next_line_ = 1;
};

}  // namespace zonewarden
