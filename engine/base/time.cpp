#include "engine/base/time.hpp"

#include <array>
#include <ctime>

namespace zonewarden {

std::string to_text(WallTime time) {
    const std::time_t seconds = time.time_since_epoch().count();
    std::tm fields{};
    gmtime_r(&seconds, &fields);
    std::array<char, 40> buffer{};
    return {buffer.data(), std::strftime(buffer.data(), buffer.size(), "%Y-%m-%dT%H:%M:%SZ", &fields)};
}

}  // namespace zonewarden
