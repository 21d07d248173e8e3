#include "daemon/findings/recorder.hpp"
#include "daemon/schedule/daemon_stats.hpp"

namespace zonewarden {

std::string_view to_text(EventKind kind) {
    constexpr std::array<std::string_view, 3> names{"raised", "changed", "cleared"};
    return names[static_cast<std::size_t>(kind)];
}

std::string_view to_text(ChangeReason cause) {
    constexpr std::array<std::string_view, 5> names{"zone", "profile", "ignore", "version", "removed"};
    return names[static_cast<std::size_t>(cause)];
}

std::string_view to_text(Bottleneck bottleneck) {
    constexpr std::array<std::string_view, 5> names{"none", "concurrent_runs", "queries_per_second",
                                                    "per_server_queries_per_second", "cpu"};
    return names[static_cast<std::size_t>(bottleneck)];
}

}  // namespace zonewarden
