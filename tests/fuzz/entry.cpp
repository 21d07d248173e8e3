#include "engine/base/input_error.hpp"
#include "engine/base/text.hpp"
#include "tests/fuzz/fuzz.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace zonewarden;
    try {
        fuzz::feed({reinterpret_cast<const char*>(data), size});
    } catch (const InputError& error) {
        // A refusal is one line, and nothing in it can drive a terminal.
        fuzz::require(terminal_safe(error.what()) == error.what());
    }
    return 0;
}
