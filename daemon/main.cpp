#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>

#include "daemon/cli/commands.hpp"

namespace {

// Every query in flight may hold a socket, and the usual soft limit is 1,024.
void raise_open_file_limit() {
    rlimit limit{};
    if (::getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
    limit.rlim_cur = limit.rlim_max;
    ::setrlimit(RLIMIT_NOFILE, &limit);
}

// A socket or file would otherwise get the number of a closed one, and libuv aborts rather than close that.
void open_standard_streams() {
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (::fcntl(stream, F_GETFD) < 0) ::open("/dev/null", O_RDWR);
    }
}

}  // namespace

// jemalloc reads its settings from here. Huge pages save about a tenth of the CPU time.
extern "C" const char* const malloc_conf = "thp:always";

int main(int count, char** words) {
    open_standard_streams();
    std::signal(SIGPIPE, SIG_IGN);
    raise_open_file_limit();
    return zonewarden::dispatch(std::vector<std::string>(words + 1, words + count));
}
