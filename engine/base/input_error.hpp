#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace zonewarden {

// Where something was written. `file` may also be a flag; line 0 means the whole file.
struct SourceLocation {
    // "zonewarden.yaml:12: `cause`", on one line and safe for a terminal.
    std::string describe(std::string_view cause) const;

    std::string file;
    std::size_t line = 0;
};

// A file or an argument cannot be used. what() is one line, ready for the user.
class InputError : public std::runtime_error {
public:
    explicit InputError(std::string_view cause) : InputError(SourceLocation{}, cause) {}
    InputError(const SourceLocation& location, std::string_view cause) : std::runtime_error(location.describe(cause)) {}
};

// Lines in the form of InputError, about things that do not stop the work.
using Warnings = std::vector<std::string>;

}  // namespace zonewarden
