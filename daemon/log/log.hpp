#pragma once

#include <string_view>

#include "engine/base/time.hpp"

// Diagnostic messages on standard error. The functions are thread-safe and never block.
namespace zonewarden {

void log_info(std::string_view text);
void log_warning(std::string_view text);
void log_error(std::string_view text);

// Messages are written only while an instance exists; without one, as in tests, they are dropped. Create it before
// starting any thread.
class DiagnosticLog {
public:
    DiagnosticLog();
    DiagnosticLog(const DiagnosticLog&) = delete;
    DiagnosticLog& operator=(const DiagnosticLog&) = delete;
    ~DiagnosticLog();
};

// Rate-limits a log message: allows() returns true at most once per `gap`.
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
