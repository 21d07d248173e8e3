#include "daemon/cli/terminal.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

constexpr std::size_t max_paragraph_width = 120;

// 0 if it is not a terminal.
std::size_t columns_of(std::FILE* stream) {
    winsize size{};
    return ::ioctl(::fileno(stream), TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

}  // namespace

void print(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) return;
    if (errno == EPIPE) throw OutputClosed();
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
}

void print_error(std::string_view line) { std::fputs(("zonewarden: " + terminal_safe(line) + "\n").c_str(), stderr); }

void warn(const Warnings& warnings) {
    for (const std::string& warning : warnings) print_error("warning: " + warning);
}

bool is_interactive(std::FILE* stream) {
    const char* kind = std::getenv("TERM");
    return ::isatty(::fileno(stream)) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

Palette Palette::for_output() {
    const char* no_color = std::getenv("NO_COLOR");
    return Palette(is_interactive(stdout) && (no_color == nullptr || *no_color == '\0'));
}

std::string Palette::of_level(Level level, std::string_view text) const {
    switch (level) {
        case Level::critical: return paint("1;31", text);
        case Level::error: return paint("31", text);
        case Level::warning: return paint("33", text);
        case Level::notice: return paint("36", text);
        case Level::info: return good(text);
        default: return faint(text);
    }
}

std::string Palette::paint(std::string_view code, std::string_view text) const {
    return coloured_ ? fmt::format("\033[{}m{}\033[0m", code, text) : std::string(text);
}

std::string indented(std::string_view text, std::size_t indent) {
    const std::size_t width = std::min(columns_of(stdout), max_paragraph_width);
    std::string lines;
    while (width > indent && indent + text.size() > width) {
        auto space = text.rfind(' ', width - indent);
        if (space == std::string_view::npos) space = text.find(' ');
        if (space == std::string_view::npos) break;
        lines.append(indent, ' ').append(text.substr(0, space)) += '\n';
        text.remove_prefix(space + 1);
    }
    return lines.append(indent, ' ').append(text) + '\n';
}

void ProgressLine::show(std::string_view text) {
    const std::size_t width = columns_of(stderr);
    if (width > 0) text = text.substr(0, width - 1);
    std::fputs(fmt::format("\r{}\033[K", text).c_str(), stderr);
    shown_ = true;
}

void ProgressLine::clear() {
    if (shown_) std::fputs("\r\033[K", stderr);
    shown_ = false;
}

}  // namespace zonewarden
