// The alert log by itself, on files that fail.
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <atomic>

#include "daemon/store/alert_log.hpp"
#include "engine/base/file_descriptor.hpp"
#include "tests/monitor/files.hpp"

namespace {
std::atomic<int> sync_error = 0;
}

// Stands in for the C library's, so that a test can make it fail.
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

}  // namespace zonewarden::testing
