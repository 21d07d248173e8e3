#include "engine/base/text_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <system_error>

#include "engine/base/text.hpp"
#include "engine/dns/wire.hpp"

namespace zonewarden {
namespace {

using namespace std::string_view_literals;

void append_utf8(std::string& text, char32_t code) {
    if (code < 0x80) return put_u8(text, code);
    const unsigned more = 1U + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
    put_u8(text, 0xFF80U >> more | code >> (6 * more));
    for (unsigned left = more; left > 0; --left) put_u8(text, 0x80U | (code >> (6 * (left - 1)) & 0x3FU));
}

std::size_t last_line_of(std::string_view text) {
    return 1 + static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n'));
}

enum class ByteOrder : std::uint8_t { none, little, big };

// Without a byte-order mark, UTF-16 shows by the zero halves of its ASCII characters.
ByteOrder utf16_order(BytesView content) {
    if (content.starts_with("\xFF\xFE")) return ByteOrder::little;
    if (content.starts_with("\xFE\xFF")) return ByteOrder::big;
    const BytesView sample = content.substr(0, 256);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < sample.size(); ++i) zeros.at(i % 2) += sample[i] == '\0' ? 1 : 0;
    if (zeros[1] > sample.size() / 4 && zeros[0] < zeros[1] / 2) return ByteOrder::little;
    if (zeros[0] > sample.size() / 4 && zeros[1] < zeros[0] / 2) return ByteOrder::big;
    return ByteOrder::none;
}

std::string from_utf16(BytesView content, ByteOrder order, const std::string& file) {
    WireReader reader(content);
    const auto next_unit = [&]() -> char32_t {
        const char32_t unit = reader.u16();
        return order == ByteOrder::big ? unit : (unit & 0xFFU) << 8U | unit >> 8U;
    };
    std::string text;
    while (reader.remaining() > 0) {
        char32_t code = next_unit();
        if (code >= 0xD800 && code < 0xDC00) {
            const char32_t low = next_unit();
            if (low >= 0xDC00 && low < 0xE000) code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
        }
        if (!reader.ok() || (code >= 0xD800 && code < 0xE000)) {
            throw InputError({file, last_line_of(text)}, "the UTF-16 text is damaged; save the file as UTF-8");
        }
        append_utf8(text, code);
    }
    return text;
}

std::string from_windows_1252(BytesView line) {
    // 0x80 to 0x9F, where it differs from Latin-1.
    static constexpr std::u32string_view differing = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";
    std::string text;
    for (const char octet : line) {
        const char32_t code = static_cast<unsigned char>(octet);
        append_utf8(text, code >= 0x80 && code < 0xA0 ? differing[code - 0x80] : code);
    }
    return text;
}

// Files that were joined have a byte-order mark at the start of each part.
void append_line(std::string& text, std::string_view line) {
    constexpr std::string_view mark = "\uFEFF";
    constexpr std::string_view no_break_space = "\u00A0";
    while (line.starts_with(mark)) line.remove_prefix(mark.size());
    for (auto at = line.find(no_break_space); at != std::string_view::npos; at = line.find(no_break_space)) {
        text.append(line.substr(0, at)) += ' ';
        line.remove_prefix(at + no_break_space.size());
    }
    text.append(line) += '\n';
}

void refuse_other_formats(BytesView content, const std::string& file) {
    if (content.starts_with("PK\3\4") || content.starts_with("\xD0\xCF\x11\xE0")) {
        throw InputError({file}, "this is a spreadsheet or an archive, not text; export it as CSV");
    }
    if (content.starts_with("\x1F\x8B")) throw InputError({file}, "this file is compressed; unpack it first");
    if (content.starts_with("\xFF\xFE\0\0"sv) || content.starts_with("\0\0\xFE\xFF"sv)) {
        throw InputError({file}, "this file is in UTF-32; save it as UTF-8");
    }
}

}  // namespace

Bytes read_file(const std::string& path, std::size_t max_size, const SourceLocation& named_at) {
    const auto failure = [&](const std::string& cause) {
        return InputError(named_at, fmt::format("cannot read {}: {}", path, cause));
    };
    const auto too_large = [&] { return failure(fmt::format("it is over the limit of {} MB", max_size / mebibyte)); };

    // Opened without blocking, since a named pipe with no writer would hold open() for ever.
    const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) throw failure(std::generic_category().message(errno));
    const std::unique_ptr<const int, void (*)(const int*)> closer(&descriptor, [](const int* open) { ::close(*open); });
    ::fcntl(descriptor, F_SETFL, 0);

    Bytes content;
    struct stat status{};
    if (::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
        if (static_cast<std::size_t>(status.st_size) > max_size) throw too_large();
        content.reserve(static_cast<std::size_t>(status.st_size));
    }
    std::array<char, 65536> block{};
    while (const ssize_t count = ::read(descriptor, block.data(), block.size())) {
        if (count < 0 && errno == EINTR) continue;
        if (count < 0) throw failure(std::generic_category().message(errno));
        if (content.size() + static_cast<std::size_t>(count) > max_size) throw too_large();
        content.append(block.data(), static_cast<std::size_t>(count));
    }
    return content;
}

std::string decode_text(BytesView content, const std::string& file, Warnings& warnings) {
    refuse_other_formats(content, file);
    std::string converted;
    if (const ByteOrder order = utf16_order(content); order != ByteOrder::none) {
        converted = from_utf16(content, order, file);
        content = converted;
    }
    if (content.ends_with('\x1A')) content.remove_suffix(1);  // the end-of-file mark of DOS

    std::string text;
    text.reserve(content.size() + 1);
    bool guessed = false;
    for (std::size_t number = 1; !content.empty(); ++number) {
        const auto* end = std::find_if(content.begin(), content.end(), [](char c) { return c == '\n' || c == '\r'; });
        const std::string_view line(content.begin(), end);
        content.remove_prefix(line.size());
        if (content.starts_with("\r\r\n")) content.remove_prefix(1);
        content.remove_prefix(content.starts_with("\r\n") ? 2 : std::min<std::size_t>(content.size(), 1));

        if (line.find('\0') != std::string_view::npos) {
            throw InputError({file, number}, "this is not text: it has a zero byte");
        }
        if (is_utf8(line)) {
            append_line(text, line);
            continue;
        }
        append_line(text, from_windows_1252(line));
        if (!guessed)
            warnings.push_back(SourceLocation{file, number}.describe("this is not UTF-8, and is read as Windows-1252"));
        guessed = true;
    }
    return text;
}

}  // namespace zonewarden
