#pragma once

#include <atomic>
#include <optional>
#include <span>
#include <string_view>

#include "engine/base/file_descriptor.hpp"
#include "engine/base/time.hpp"

namespace zonewarden::http {

// One client's socket, for one request. Its thread reads and writes; any thread may call abort() and stalled_since().
class Connection {
public:
    static constexpr std::chrono::seconds max_request_time{10};
    static constexpr std::chrono::seconds max_write_time{30};
    static constexpr std::chrono::seconds max_linger_time{1};

    explicit Connection(FileDescriptor socket);

    // 0 if the client has left or has used up its time.
    std::size_t read(std::span<char> buffer);
    bool write(std::string_view data);
    // Lets the client close first: closing on unread input would send a reset that destroys the response.
    void linger();

    // Makes every read and write fail, now and later.
    void abort() const;
    // Since when the client has kept its thread waiting. Nothing while the thread has work.
    std::optional<Instant> stalled_since() const;
    int socket() const { return socket_.number(); }

private:
    bool wait_for(short event, Instant since, Instant deadline);

    FileDescriptor socket_;
    Instant reading_since_;
    Instant read_deadline_;
    std::atomic<Instant> stalled_since_ = Instant::max();
};

}  // namespace zonewarden::http
