#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace zonewarden::zonefile {

// The lines of a file of any size, without their LF, CRLF or CR. Its functions throw std::invalid_argument.
class LineReader {
public:
    // Reads from `descriptor`, which it does not close. UTF-16 is converted; `name` is for errors in that.
    LineReader(int descriptor, const std::string& name);
    explicit LineReader(std::string_view text) : buffer_(text) {}

    // Valid until the next call. Nothing at the end.
    std::optional<std::string_view> next();

private:
    bool read_more();

    int descriptor_ = -1;  // negative once it has been read to its end
    std::string buffer_;
    std::size_t start_ = 0;  // of the next line
};

}  // namespace zonewarden::zonefile
