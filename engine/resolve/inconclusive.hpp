#pragma once

#include <stdexcept>

namespace zonewarden {

// The run cannot learn something through no fault of the server: its deadline passed, it met a limit, or this host
// failed. It unwinds the test case, so that the missing reply is never taken for a time-out.
class Inconclusive : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace zonewarden
