#include "daemon/findings/event.hpp"

#include "daemon/findings/recorder.hpp"

namespace zonewarden {

std::string_view to_text(EventKind kind) {
    constexpr std::array<std::string_view, 3> names{"raised", "changed", "cleared"};
    return names[static_cast<std::size_t>(kind)];
}

std::string_view to_text(ChangeReason cause) {
    constexpr std::array<std::string_view, 5> names{"zone", "profile", "ignore", "version", "removed"};
    return names[static_cast<std::size_t>(cause)];
}

}  // namespace zonewarden
