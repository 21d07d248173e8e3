#pragma once

#include <mutex>

#include "daemon/findings/event.hpp"
#include "daemon/store/sqlite.hpp"

namespace zonewarden {

// The value of the column events.severity: 0 for NOTICE to 3 for CRITICAL.
inline std::int64_t severity_of(Level level) {
    return static_cast<std::int64_t>(level) - static_cast<std::int64_t>(Level::notice);
}

// Reads events and evidence for any thread, over a connection of its own, so that the writer never waits for it.
class History {
public:
    explicit History(const std::string& path) : database_(path, Database::Access::read) {}

    // Newest first.
    std::vector<LoggedEvent> events(const EventFilter& filter) const;
    std::optional<std::string> evidence(std::int64_t event_id) const;

private:
    mutable std::mutex mutex_;
    mutable Database database_;
};

}  // namespace zonewarden
