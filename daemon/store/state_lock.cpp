#include "daemon/store/state_lock.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "daemon/store/sqlite.hpp"

namespace zonewarden {
namespace {

constexpr std::size_t lock_file_size = 64;

std::string lock_path_in(const std::string& directory) { return directory + "/state.lock"; }

[[noreturn]] void fail_as_locked(const std::string& directory, std::int64_t holder) {
    throw StoreError(fmt::format(
        "another zonewarden (process {}) is using the state in {}; stop it, or give this one its own state_dir", holder,
        directory));
}

}  // namespace

StateLock::StateLock(const std::string& directory) {
    const std::string path = lock_path_in(directory);
    const auto fail = [&directory](const std::error_code& error) {
        throw StoreError(fmt::format("cannot keep state in {}: {}", directory, error.message()));
    };
    std::error_code error;
    std::filesystem::create_directories(directory, error);
    if (error) fail(error);
    file_ = FileDescriptor(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644));
    if (!file_.is_open()) fail({errno, std::generic_category()});
    const int lock_error = flock(file_.number(), LOCK_EX | LOCK_NB) == 0 ? 0 : errno;

    std::string content(lock_file_size, ' ');
    if (pread(file_.number(), content.data(), content.size(), 0) < 0) fail({errno, std::generic_category()});
    std::int64_t holder = 0;
    std::istringstream(content) >> holder >> progress_.last_event >> progress_.last_logged;
    if (lock_error == EWOULDBLOCK) fail_as_locked(directory, holder);
    if (lock_error != 0) fail({lock_error, std::generic_category()});
    if (!write_file()) fail({errno, std::generic_category()});
}

void StateLock::check_unlocked(const std::string& directory) {
    const std::string path = lock_path_in(directory);
    const FileDescriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (!file.is_open() || flock(file.number(), LOCK_SH | LOCK_NB) == 0 || errno != EWOULDBLOCK) return;
    std::int64_t holder = 0;
    std::ifstream(path) >> holder;
    fail_as_locked(directory, holder);
}

bool StateLock::save(const EventProgress& progress) {
    if (std::exchange(progress_, progress) != progress || !written_) written_ = write_file();
    return written_;
}

bool StateLock::write_file() const {
    std::string content = fmt::format("{} {} {}", getpid(), progress_.last_event, progress_.last_logged);
    content.resize(lock_file_size, ' ');
    content.back() = '\n';
    return pwrite(file_.number(), content.data(), content.size(), 0) == static_cast<ssize_t>(content.size());
}

}  // namespace zonewarden
