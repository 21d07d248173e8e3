#include "daemon/store/alert_log.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spdlog/details/null_mutex.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>
#include <sys/stat.h>

#include <algorithm>
#include <climits>
#include <system_error>
#include <utility>

#include "daemon/log/log.hpp"
#include "engine/base/file_descriptor.hpp"
#include "engine/base/input_error.hpp"

namespace zonewarden {
namespace {

// How long to wait for a full pipe to drain before leaving its lines for the next flush.
constexpr int pipe_timeout_ms = 100;

// On failure, returns a closed descriptor and sets errno.
FileDescriptor open_for_appending(const std::string& path) {
    return FileDescriptor(open(path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0644));
}

bool ends_in_mid_line(const std::string& path) {
    const FileDescriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    char last = '\n';
    return file.is_open() && lseek(file.number(), -1, SEEK_END) >= 0 && read(file.number(), &last, 1) == 1 &&
           last != '\n';
}

}  // namespace

// Queues lines until they are completely written and, for a file, synced. spdlog's own sinks cannot do this: its file
// sink loses the rest of a line on a full disk, and its stdout sink either blocks on a full pipe or drops lines without
// an error. tests/monitor/alert_log_test.cpp shows both losses.
class AlertLog::Sink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
public:
    explicit Sink(int stream) : name_("standard output"), descriptor_(stream) {}
    explicit Sink(std::deque<std::string> backlog) : is_file_(true), backlog_(std::move(backlog)) {}

    const std::deque<std::string>& backlog() const { return backlog_; }
    bool healthy() const { return error_ == 0; }
    bool is_closed() const { return error_ == EPIPE || error_ == EBADF; }

    // The next flush opens `path`, unless that is the file that is already open.
    void set_path(const std::string& path) {
        struct stat open{};
        struct stat named{};
        if (path == name_ && fstat(file_.number(), &open) == 0 && stat(path.c_str(), &named) == 0 &&
            open.st_dev == named.st_dev && open.st_ino == named.st_ino) {
            return;
        }
        name_ = path;
        file_ = FileDescriptor();
        unwritten_.clear();
        line_started_ = false;
        error_ = 0;
    }

    void trim_backlog(std::size_t limit) {
        for (; backlog_.size() > limit; backlog_.pop_front()) line_started_ = false;
    }

protected:
    void sink_it_(const spdlog::details::log_msg& message) override {
        spdlog::memory_buf_t line;
        formatter_->format(message, line);
        backlog_.emplace_back(line.data(), line.size());
    }

    void flush_() override {
        std::size_t lines = 0;
        int error = is_file_ && !file_.is_open() && !open_file() ? errno : write_backlog(lines);
        // A line counts as logged only once it would survive a power failure. Devices and pipes cannot be synced.
        if (is_file_ && lines > 0 && fdatasync(descriptor_) != 0 && errno != EINVAL && errno != EROFS) {
            error = errno;
            lines = 0;
            line_started_ = false;
        }
        backlog_.erase(backlog_.begin(), backlog_.begin() + static_cast<std::ptrdiff_t>(lines));

        if (std::exchange(error_, error) == error) return;
        if (error == 0) {
            log_info(fmt::format("events are written to {} again", name_));
        } else {
            log_error(fmt::format("cannot write events to {}: {}", name_,
                                  error == EAGAIN ? "it is not being read" : std::generic_category().message(error)));
        }
    }

private:
    bool open_file() {
        if (ends_in_mid_line(name_)) unwritten_ = "\n";
        file_ = open_for_appending(name_);
        descriptor_ = file_.number();
        return file_.is_open();
    }

    // Returns 0 or an errno value, and counts the completely written lines in `lines`.
    int write_backlog(std::size_t& lines) {
        for (;;) {
            while (!unwritten_.empty()) {
                pollfd ready{.fd = descriptor_, .events = POLLOUT};
                if (poll(&ready, 1, pipe_timeout_ms) <= 0) return EAGAIN;
                const ssize_t written =
                    write(descriptor_, unwritten_.data(), std::min<std::size_t>(unwritten_.size(), PIPE_BUF));
                if (written < 0) return errno;
                unwritten_.erase(0, static_cast<std::size_t>(written));
            }
            if (line_started_) ++lines;
            line_started_ = lines < backlog_.size();
            if (!line_started_) return 0;
            unwritten_ = backlog_[lines];
        }
    }

    std::string name_;
    bool is_file_ = false;
    FileDescriptor file_;
    int descriptor_ = -1;
    std::deque<std::string> backlog_;
    std::string unwritten_;      // the rest of a partly written line
    bool line_started_ = false;  // that line is still in the backlog
    int error_ = 0;              // errno of the last flush
};

AlertLog::AlertLog(int stream, const std::string& path, std::int64_t last_logged)
    : logger_(std::make_unique<spdlog::logger>("alerts")), last_logged_(last_logged) {
    check_file(path);
    if (stream >= 0) stream_ = std::make_shared<Sink>(stream);
    reopen(path);
}

AlertLog::~AlertLog() = default;

void AlertLog::check_file(const std::string& path) {
    // Opening and closing a named pipe would give its reader an end-of-file.
    struct stat status{};
    const bool is_pipe = stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode);
    if (path.empty() || (is_pipe ? access(path.c_str(), W_OK) == 0 : open_for_appending(path).is_open())) return;
    throw InputError(SourceLocation{path}, "cannot open the alert log: " + std::generic_category().message(errno));
}

void AlertLog::reopen(const std::string& path) {
    if (path.empty()) {
        file_.reset();
    } else {
        if (!file_) file_ = std::make_shared<Sink>(stream_ ? stream_->backlog() : std::deque<std::string>());
        file_->set_path(path);
    }
    attach_sinks();
}

void AlertLog::attach_sinks() {
    logger_->sinks() = {file_, stream_};
    std::erase(logger_->sinks(), nullptr);
    logger_->set_pattern("%v");
}

void AlertLog::add(std::int64_t id, std::string_view line) {
    waiting_ids_.push_back(id);
    logger_->log(spdlog::level::info, spdlog::string_view_t(line));
}

void AlertLog::flush() {
    logger_->flush();
    std::size_t backlog = 0;
    for (Sink* sink : {file_.get(), stream_.get()}) {
        if (sink == nullptr) continue;
        backlog = std::max(backlog, sink->backlog().size());
        sink->trim_backlog(max_waiting);
    }
    if (stream_ && stream_->is_closed()) {
        stream_.reset();
        attach_sinks();
    }

    if (backlog > max_waiting && !overflowed_) {
        log_error(fmt::format(
            "more than {} events are queued for the alert log; the oldest are now only in the history", max_waiting));
    }
    overflowed_ = backlog > max_waiting || (overflowed_ && backlog > 0);
    for (; waiting_ids_.size() > std::min(backlog, max_waiting); waiting_ids_.pop_front()) {
        last_logged_ = waiting_ids_.front();
    }
}

bool AlertLog::healthy() const { return (!file_ || file_->healthy()) && (!stream_ || stream_->healthy()); }

}  // namespace zonewarden
