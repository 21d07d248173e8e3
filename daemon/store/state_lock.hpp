#pragma once

#include <cstdint>
#include <string>

#include "engine/base/file_descriptor.hpp"

namespace zonewarden {

// The ids of the last event created and of the last one logged.
struct EventProgress {
    std::int64_t last_event = 0;
    std::int64_t last_logged = 0;  // every output has all up to here
    bool operator==(const EventProgress&) const = default;
};

// Creates the state directory and locks it against other daemons. The lock file also holds a copy of the EventProgress.
// It is overwritten in place, so event ids keep increasing even on a full disk or after a backup is restored.
class StateLock {
public:
    // Throws StoreError.
    explicit StateLock(const std::string& directory);
    // Throws StoreError if another daemon holds the lock. It creates and writes nothing.
    static void check_unlocked(const std::string& directory);

    const EventProgress& progress() const { return progress_; }
    // False if it could not be written.
    bool save(const EventProgress& progress);

private:
    bool write_file() const;

    FileDescriptor file_;
    EventProgress progress_;
    bool written_ = true;
};

}  // namespace zonewarden
