#pragma once

#include <deque>
#include <memory>

#include "daemon/findings/zone_update.hpp"

namespace zonewarden {

// One line of the alert log, without its newline.
std::string event_line(std::int64_t id, const ZoneView& zone, const Event& event);

// Writes events to standard output and to a file. An output that fails or is not read holds up neither the other
// nor the caller: its lines wait, and follow in order once it works again. For one thread at a time.
class AlertLog {
public:
    // Above this many waiting lines, the oldest are only in the database.
    static constexpr std::size_t max_waiting = 100'000;

    // `stream` is a file descriptor, or -1 for none. `path` may be empty. Throws InputError if it cannot be opened.
    AlertLog(int stream, const std::string& path, std::int64_t last_logged);
    ~AlertLog();
    // Throws InputError unless the file can be appended to.
    static void check_file(const std::string& path);

    void add(std::int64_t id, std::string line);
    // Writes what it can.
    void flush();
    // After the file has been rotated, or its name changed.
    void reopen(const std::string& path);

    std::int64_t last_logged() const { return last_logged_; }
    std::size_t waiting() const { return lines_.size(); }
    bool healthy() const;

private:
    class Output;

    std::unique_ptr<Output> stream_;
    std::unique_ptr<Output> file_;
    std::deque<LoggedEvent> lines_;
    std::int64_t last_logged_;
    std::size_t dropped_ = 0;
};

}  // namespace zonewarden
