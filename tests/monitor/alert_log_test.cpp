// The alert log by itself, on files that fail.
#include <fcntl.h>
#include <poll.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/basic_file_sink.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <array>
#include <atomic>

#include "daemon/store/alert_log.hpp"
#include "engine/base/file_descriptor.hpp"
#include "tests/monitor/files.hpp"

namespace {
std::atomic<int> sync_error = 0;
}

// Replaces the C library's function, so that a test can make it fail.
extern "C" int fdatasync(int fildes) {
    if (sync_error == 0) return static_cast<int>(syscall(SYS_fdatasync, fildes));
    errno = sync_error;
    return -1;
}

namespace zonewarden::testing {
namespace {

struct LogFolder : Scratch {
    std::string log() const { return folder + "/alerts.jsonl"; }
};

}  // namespace

TEST_CASE_FIXTURE(LogFolder, "a line that a full disk cut short is completed") {
    AlertLog alerts(-1, log(), 0);
    alerts.add(1, "first line");
    alerts.add(2, "second line");
    {
        const FullDisk full(15);
        alerts.flush();
    }
    CHECK_FALSE(alerts.healthy());
    CHECK(alerts.last_logged() == 1);
    SUBCASE("later") {}
    SUBCASE("after a reload") { alerts.reopen(log()); }
    alerts.flush();
    CHECK(alerts.healthy());
    CHECK(content_of(log()) == "first line\nsecond line\n");
}

TEST_CASE_FIXTURE(LogFolder, "a line that may not have reached the disk is written again") {
    AlertLog alerts(-1, log(), 0);
    alerts.add(1, "line");
    sync_error = EIO;
    alerts.flush();
    sync_error = 0;
    CHECK_FALSE(alerts.healthy());
    CHECK(alerts.last_logged() == 0);
    alerts.flush();
    CHECK(alerts.last_logged() == 1);
    CHECK(content_of(log()) == "line\nline\n");
}

TEST_CASE_FIXTURE(LogFolder, "the reader of a named pipe sees no end at a start or a reload") {
    REQUIRE(mkfifo(log().c_str(), 0600) == 0);
    CHECK_NOTHROW(AlertLog::check_file(log()));
    const FileDescriptor reader(::open(log().c_str(), O_RDONLY | O_NONBLOCK));
    const auto sees_end = [&reader] {
        pollfd watched{.fd = reader.number()};
        return poll(&watched, 1, 0) > 0;
    };
    AlertLog alerts(-1, log(), 0);
    CHECK_FALSE(sees_end());
    alerts.add(1, "line");
    alerts.flush();
    alerts.reopen(log());
    CHECK(alerts.last_logged() == 1);
    CHECK_FALSE(sees_end());
}

TEST_CASE_FIXTURE(LogFolder, "above the limit the oldest queued lines are dropped, and the rest follow in order") {
    AlertLog alerts(-1, log(), 0);
    constexpr std::int64_t count = AlertLog::max_waiting + 2;
    for (std::int64_t id = 1; id <= count; ++id) alerts.add(id, std::to_string(id));
    {
        const FullDisk full(0);
        alerts.flush();
    }
    CHECK(alerts.waiting() == AlertLog::max_waiting);
    CHECK(alerts.last_logged() == 2);
    alerts.reopen(log() + ".new");
    alerts.flush();
    CHECK(alerts.last_logged() == count);
    CHECK(content_of(log() + ".new").starts_with("3\n4\n"));
}

// The next two tests show why AlertLog has its own sink. If they fail, spdlog's sinks may have become good enough.
TEST_CASE_FIXTURE(LogFolder, "spdlog's file sink loses the rest of a line on a full disk") {
    spdlog::logger logger("test", std::make_shared<spdlog::sinks::basic_file_sink_st>(log()));
    logger.set_pattern("%v");
    logger.set_error_handler([](const std::string&) {});
    {
        const FullDisk full(5);
        logger.info("first line");
        logger.flush();
    }
    logger.info("second line");
    logger.flush();
    CHECK(content_of(log()) == "firstsecond line\n");
}

TEST_CASE("spdlog's stdout sink drops lines without an error when a non-blocking pipe is full") {
    std::array<int, 2> ends{};
    REQUIRE(pipe2(ends.data(), O_NONBLOCK) == 0);
    const FileDescriptor reader(ends[0]);
    const std::unique_ptr<FILE, int (*)(FILE*)> stream(fdopen(ends[1], "w"), fclose);
    using StreamSink = spdlog::sinks::stdout_sink_base<spdlog::details::console_nullmutex>;
    spdlog::logger logger("test", std::make_shared<StreamSink>(stream.get()));
    bool failed = false;
    logger.set_error_handler([&failed](const std::string&) { failed = true; });

    std::string buffer(static_cast<std::size_t>(fcntl(ends[1], F_GETPIPE_SZ)), 'x');
    REQUIRE(write(ends[1], buffer.data(), buffer.size()) == std::ssize(buffer));
    logger.info("line");
    REQUIRE(read(reader.number(), buffer.data(), buffer.size()) == std::ssize(buffer));
    logger.flush();
    CHECK(read(reader.number(), buffer.data(), buffer.size()) == -1);
    CHECK_FALSE(failed);
}

}  // namespace zonewarden::testing
