#include "daemon/log/log.hpp"

#include <fmt/core.h>
#include <spdlog/async_logger.h>
#include <spdlog/details/thread_pool.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>

#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

// If standard error is not read, the oldest queued messages are dropped.
constexpr std::size_t max_queued_diagnostics = 1024;

std::shared_ptr<spdlog::details::thread_pool> diagnostics_writer;
std::shared_ptr<spdlog::logger> diagnostics;

void write_diagnostic(spdlog::level::level_enum level, std::string_view text) {
    if (diagnostics) diagnostics->log(level, spdlog::string_view_t(terminal_safe(text)));
}

// JOURNAL_STREAM is inherited, for instance by a desktop's terminals, so compare it with the actual standard error.
bool stderr_is_journal() {
    const char* journal = std::getenv("JOURNAL_STREAM");
    struct stat stream{};
    return journal != nullptr && fstat(STDERR_FILENO, &stream) == 0 &&
           fmt::format("{}:{}", stream.st_dev, stream.st_ino) == journal;
}

}  // namespace

void log_info(std::string_view text) { write_diagnostic(spdlog::level::info, text); }
void log_warning(std::string_view text) { write_diagnostic(spdlog::level::warn, text); }
void log_error(std::string_view text) { write_diagnostic(spdlog::level::err, text); }

DiagnosticLog::DiagnosticLog() {
    diagnostics_writer = std::make_shared<spdlog::details::thread_pool>(max_queued_diagnostics, 1);
    diagnostics =
        std::make_shared<spdlog::async_logger>("zonewarden", std::make_shared<spdlog::sinks::stderr_sink_mt>(),
                                               diagnostics_writer, spdlog::async_overflow_policy::overrun_oldest);
    const bool journal_adds_time = stderr_is_journal();
    diagnostics->set_pattern(journal_adds_time ? "%l: %v" : "%Y-%m-%dT%H:%M:%SZ %l: %v",
                             spdlog::pattern_time_type::utc);
}

DiagnosticLog::~DiagnosticLog() {
    diagnostics_writer.reset();  // writes what is queued, and ends its thread
    diagnostics.reset();
}

}  // namespace zonewarden
