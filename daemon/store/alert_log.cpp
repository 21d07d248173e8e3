#include "daemon/store/alert_log.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spdlog/details/null_mutex.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/base_sink.h>
#include <sys/stat.h>

#include <climits>
#include <system_error>

#include "daemon/log/log.hpp"
#include "engine/base/file_descriptor.hpp"
#include "engine/base/input_error.hpp"

namespace zonewarden {
namespace {

// How long a pipe's reader may take to make room before its lines are left for the next round.
constexpr int reader_patience_ms = 100;

// Not open, with errno set, if it fails.
FileDescriptor open_for_appending(const std::string& path) {
    return FileDescriptor(open(path.c_str(), O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NONBLOCK, 0644));
}

bool ends_in_mid_line(const std::string& path) {
    const FileDescriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    char last = '\n';
    return file.is_open() && lseek(file.number(), -1, SEEK_END) >= 0 && read(file.number(), &last, 1) == 1 &&
           last != '\n';
}

// spdlog's own sinks block on a pipe, and do not tell how much of a line a full disk took.
class LineSink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
public:
    int descriptor = -1;
    std::string unwritten;  // the rest of the last line
    int error = 0;          // why

protected:
    void sink_it_(const spdlog::details::log_msg& message) override {
        unwritten.append(message.payload.data(), message.payload.size()).push_back('\n');
    }

    void flush_() override {
        for (error = 0; !unwritten.empty() && error == 0;) {
            pollfd ready{.fd = descriptor, .events = POLLOUT};
            if (poll(&ready, 1, reader_patience_ms) <= 0) {
                error = EAGAIN;
                return;
            }
            const ssize_t written =
                write(descriptor, unwritten.data(), std::min<std::size_t>(unwritten.size(), PIPE_BUF));
            if (written < 0) {
                error = errno;
            } else {
                unwritten.erase(0, static_cast<std::size_t>(written));
            }
        }
    }
};

}  // namespace

class AlertLog::Output {
public:
    Output(int stream, std::int64_t last) : name_("standard output"), last_written_(last) {
        sink_->descriptor = stream;
    }
    Output(std::string path, std::int64_t last) : name_(std::move(path)), is_file_(true), last_written_(last) {}

    std::int64_t last_written() const { return last_written_; }
    bool healthy() const { return error_ == 0; }
    // Nobody will ever read it.
    bool is_closed() const { return error_ == EPIPE || error_ == EBADF; }

    // Whether `path` names the file that is open.
    bool writes_to(const std::string& path) const {
        struct stat open{};
        struct stat named{};
        return path == name_ && fstat(file_.number(), &open) == 0 && stat(path.c_str(), &named) == 0 &&
               open.st_dev == named.st_dev && open.st_ino == named.st_ino;
    }

    void write_new(const std::deque<LoggedEvent>& lines) {
        const std::int64_t before = last_written_;
        int error = is_file_ && !file_.is_open() && !open_file() ? errno : write_lines(lines);
        // Lines count as logged once a loss of power cannot take them. A device or a pipe has nothing to sync.
        if (is_file_ && last_written_ != before && fdatasync(file_.number()) != 0 && errno != EINVAL &&
            errno != EROFS) {
            error = errno;
            last_written_ = last_begun_ = before;
        }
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
        if (ends_in_mid_line(name_)) sink_->unwritten = "\n";
        file_ = open_for_appending(name_);
        sink_->descriptor = file_.number();
        return file_.is_open();
    }

    int write_lines(const std::deque<LoggedEvent>& lines) {
        auto next = std::upper_bound(lines.begin(), lines.end(), std::max(last_written_, last_begun_),
                                     [](std::int64_t id, const LoggedEvent& line) { return id < line.id; });
        for (;; ++next) {
            logger_.flush();
            if (sink_->error != 0) return sink_->error;
            last_written_ = std::max(last_written_, last_begun_);
            if (next == lines.end()) return 0;
            logger_.log(spdlog::level::info, spdlog::string_view_t(next->line));
            last_begun_ = next->id;
        }
    }

    std::string name_;
    bool is_file_ = false;
    FileDescriptor file_;
    std::shared_ptr<LineSink> sink_ = std::make_shared<LineSink>();
    spdlog::logger logger_{"alerts", sink_};
    std::int64_t last_written_;
    std::int64_t last_begun_ = 0;
    int error_ = 0;
};

AlertLog::AlertLog(int stream, const std::string& path, std::int64_t last_logged) : last_logged_(last_logged) {
    check_file(path);
    if (stream >= 0) stream_ = std::make_unique<Output>(stream, last_logged);
    reopen(path);
}

AlertLog::~AlertLog() = default;

void AlertLog::check_file(const std::string& path) {
    // To open and close a named pipe would end its reader.
    struct stat status{};
    const bool is_pipe = stat(path.c_str(), &status) == 0 && S_ISFIFO(status.st_mode);
    if (path.empty() || (is_pipe ? access(path.c_str(), W_OK) == 0 : open_for_appending(path).is_open())) return;
    throw InputError(SourceLocation{path}, "cannot open the alert log: " + std::generic_category().message(errno));
}

void AlertLog::reopen(const std::string& path) {
    if (file_ && file_->writes_to(path)) return;
    const std::int64_t last = file_ ? file_->last_written() : last_logged_;
    file_ = path.empty() ? nullptr : std::make_unique<Output>(path, last);
}

void AlertLog::add(std::int64_t id, std::string line) { lines_.push_back({id, std::move(line)}); }

void AlertLog::flush() {
    std::int64_t reached = lines_.empty() ? last_logged_ : lines_.back().id;
    for (Output* output : {file_.get(), stream_.get()}) {
        if (output == nullptr) continue;
        output->write_new(lines_);
        reached = std::min(reached, output->last_written());
    }
    if (stream_ && stream_->is_closed()) stream_.reset();

    while (!lines_.empty() && (lines_.front().id <= reached || lines_.size() > max_waiting)) {
        if (lines_.front().id > reached && dropped_++ == 0) {
            log_error(fmt::format("more than {} events wait for the alert log; the oldest are only in the history now",
                                  max_waiting));
        }
        last_logged_ = lines_.front().id;
        lines_.pop_front();
    }
    if (lines_.empty()) dropped_ = 0;
}

bool AlertLog::healthy() const { return (!file_ || file_->healthy()) && (!stream_ || stream_->healthy()); }

}  // namespace zonewarden
