#include "engine/zonefile/line_reader.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <stdexcept>
#include <system_error>

#include "engine/base/text_file.hpp"
#include "engine/zonefile/tokenizer.hpp"

namespace zonewarden::zonefile {
namespace {

constexpr std::size_t read_size = 65536;
// UTF-16 is converted in one piece.
constexpr std::size_t max_utf16_size = 64 * mebibyte;

}  // namespace

LineReader::LineReader(int descriptor, const std::string& name) : descriptor_(descriptor) {
    constexpr std::size_t sample_size = 256;
    while (buffer_.size() < sample_size && read_more()) {
    }
    if (buffer_.find('\0') >= sample_size) return;

    // Either UTF-16 or no text at all. decode_text() tells which, and what kind of file it is instead.
    while (buffer_.size() <= max_utf16_size && read_more()) {
    }
    Warnings none_for_utf16;
    buffer_.resize(std::min(buffer_.size(), max_utf16_size + 2));
    buffer_ = decode_text(buffer_, name, none_for_utf16);
    if (descriptor_ >= 0) throw std::invalid_argument("it is over the limit of 64 MB for UTF-16; save it as UTF-8");
}

bool LineReader::read_more() {
    if (descriptor_ < 0) return false;
    buffer_.erase(0, start_);
    start_ = 0;
    const std::size_t kept = buffer_.size();
    buffer_.resize(kept + read_size);
    ssize_t count = ::read(descriptor_, &buffer_[kept], read_size);
    while (count < 0 && errno == EINTR) count = ::read(descriptor_, &buffer_[kept], read_size);
    if (count < 0) throw std::invalid_argument("cannot read it: " + std::generic_category().message(errno));
    buffer_.resize(kept + static_cast<std::size_t>(count));
    if (count == 0) descriptor_ = -1;
    return count > 0;
}

std::optional<std::string_view> LineReader::next() {
    constexpr std::string_view longest_line_end = "\r\r\n";  // CRLF that was converted once more
    for (;;) {
        const std::string_view rest = std::string_view(buffer_).substr(start_);
        const auto* end = std::find_if(rest.begin(), rest.end(), [](char c) { return c == '\n' || c == '\r'; });
        const std::string_view line(rest.begin(), end);
        const std::string_view after(end, rest.end());
        if (line.size() > max_entry_size) throw std::invalid_argument("the line is over the limit of 1 MB");
        if (descriptor_ >= 0 && after.size() < longest_line_end.size()) {
            read_more();
            continue;
        }
        if (rest.empty()) return std::nullopt;
        std::size_t end_size = std::min<std::size_t>(after.size(), 1);
        if (after.starts_with("\r\n")) end_size = 2;
        if (after.starts_with(longest_line_end)) end_size = longest_line_end.size();
        start_ += line.size() + end_size;
        return line;
    }
}

}  // namespace zonewarden::zonefile
