#pragma once

#include <cstdint>
#include <string>

#include "engine/base/file_descriptor.hpp"

namespace zonewarden {

// How far events have got, by id.
struct Progress {
    std::int64_t last_event = 0;
    std::int64_t last_logged = 0;  // every output has all up to here
    bool operator==(const Progress&) const = default;
};

// Makes the state directory and keeps other daemons out of it. Its file also holds a copy of the progress, which
// is overwritten in place, so that ids keep rising through a full disk and a restored backup.
class StateLock {
public:
    // Throws StoreError.
    explicit StateLock(const std::string& directory);

    const Progress& progress() const { return progress_; }
    // False if it could not be written.
    bool note(const Progress& progress);

private:
    bool write_file() const;

    FileDescriptor file_;
    Progress progress_;
    bool written_ = true;
};

}  // namespace zonewarden
