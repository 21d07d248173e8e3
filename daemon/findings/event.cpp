#include "daemon/findings/event.hpp"

#include "daemon/findings/zone_update.hpp"

namespace zonewarden {

std::string_view to_text(EventKind kind) {
    constexpr std::array<std::string_view, 3> names{"raised", "changed", "cleared"};
    return names[static_cast<std::size_t>(kind)];
}

std::string_view to_text(ChangeReason reason) {
    constexpr std::array<std::string_view, 5> names{"zone", "profile", "ignore", "version", "removed"};
    return names[static_cast<std::size_t>(reason)];
}

}  // namespace zonewarden
