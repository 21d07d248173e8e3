#pragma once

#include <spdlog/fwd.h>

#include <cstdint>
#include <deque>
#include <memory>
#include <string>

namespace zonewarden {

// Writes events to standard output and to a file, through an spdlog logger with a sink for each. An output that fails
// or is not read blocks neither the other nor the caller: its lines are queued until it works again. Not thread-safe.
class AlertLog {
public:
    // When more lines than this are queued, the oldest are dropped. They remain in the database.
    static constexpr std::size_t max_waiting = 100'000;

    // `stream` is a file descriptor, or -1 for none. `path` may be empty. Throws InputError if it cannot be opened.
    AlertLog(int stream, const std::string& path, std::int64_t last_logged);
    ~AlertLog();
    // Throws InputError unless the file can be appended to.
    static void check_file(const std::string& path);

    // Queues a line, given without its newline. Ids must increase.
    void add(std::int64_t id, std::string_view line);
    // Writes as many queued lines as the outputs accept.
    void flush();
    // Call it after the file has been rotated or its path has changed.
    void reopen(const std::string& path);

    // No output has a line queued with this id or a lower one.
    std::int64_t last_logged() const { return last_logged_; }
    std::size_t waiting() const { return waiting_ids_.size(); }
    bool healthy() const;

private:
    class Sink;

    void attach_sinks();

    std::unique_ptr<spdlog::logger> logger_;
    std::shared_ptr<Sink> stream_;
    std::shared_ptr<Sink> file_;
    std::deque<std::int64_t> waiting_ids_;  // of the lines that some sink has yet to write
    std::int64_t last_logged_;
    bool overflowed_ = false;  // lines were dropped since the queues were last empty
};

}  // namespace zonewarden
