#pragma once

#include <stdexcept>

namespace zonewarden::rdap {

// A server gave no answer that can be used. what() says why, and may quote the server.
class Failure : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace zonewarden::rdap
