#pragma once

#include <cstdio>
#include <exception>

#include "engine/base/input_error.hpp"
#include "engine/report/tag.hpp"

namespace zonewarden {

// Standard output is a closed pipe, as after `| head`. The program exits without a message.
struct OutputClosed : std::exception {};

// To standard output, at once. Throws if that fails, so that a full disk is not mistaken for success.
void print(std::string_view text);
// One line on standard error, after the program's name.
void print_error(std::string_view line);
void warn(const Warnings& warnings);

// A terminal that understands escape sequences.
bool is_interactive(std::FILE* stream);

class Palette {
public:
    // Coloured on a terminal, unless NO_COLOR is set.
    static Palette for_output();
    explicit Palette(bool coloured) : coloured_(coloured) {}

    std::string bold(std::string_view text) const { return paint("1", text); }
    std::string faint(std::string_view text) const { return paint("2", text); }
    std::string good(std::string_view text) const { return paint("32", text); }
    std::string of_level(Level level, std::string_view text) const;

private:
    std::string paint(std::string_view code, std::string_view text) const;

    bool coloured_;
};

// Breaks `text` into lines that fit the terminal, each after `indent` spaces. For a file or pipe it stays one line.
std::string indented(std::string_view text, std::size_t indent);

// One line on standard error that is overwritten as work goes on.
class ProgressLine {
public:
    ProgressLine() = default;
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { clear(); }

    void show(std::string_view text);
    void clear();

private:
    bool shown_ = false;
};

}  // namespace zonewarden
