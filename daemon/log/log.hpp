#pragma once

#include <string_view>

#include "engine/base/time.hpp"

// Diagnostics, for standard error. Any thread may write one, and none waits for the reader.
namespace zonewarden {

void log_info(std::string_view text);
void log_warning(std::string_view text);
void log_error(std::string_view text);

// While one exists, diagnostics are written; without one, as in tests, they are dropped. Make it before any thread.
class DiagnosticLog {
public:
    DiagnosticLog();
    DiagnosticLog(const DiagnosticLog&) = delete;
    DiagnosticLog& operator=(const DiagnosticLog&) = delete;
    ~DiagnosticLog();
};

// Keeps a message that could come with every run from flooding the log.
class Throttle {
public:
    explicit Throttle(Duration gap) : gap_(gap) {}

    bool allows(Instant now) {
        if (now < next_) return false;
        next_ = now + gap_;
        return true;
    }

private:
    Duration gap_;
    Instant next_ = Instant::min();
};

}  // namespace zonewarden
