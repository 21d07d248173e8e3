#include "daemon/service/systemd.hpp"

#include <fmt/core.h>
#include <systemd/sd-daemon.h>

#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

constexpr int feeds_per_watchdog_period = 3;
// systemd ignores all of a message above 4,096 bytes, and escapes can make a text four times as long.
constexpr std::size_t max_status_size = 1000;

std::string status_line(std::string_view status) {
    return "STATUS=" + terminal_safe(status.substr(0, max_status_size));
}

}  // namespace

SystemdNotifier::SystemdNotifier(Clock& clock) : watchdog_(clock, [this] { feed_watchdog(); }) {
    std::uint64_t microseconds = 0;
    if (sd_watchdog_enabled(0, &microseconds) <= 0) return;
    period_ = std::chrono::microseconds(microseconds) / feeds_per_watchdog_period;
    watchdog_.start_soon();
}

void SystemdNotifier::feed_watchdog() {
    sd_notify(0, "WATCHDOG=1");
    watchdog_.start(period_);
}

void SystemdNotifier::ready(std::string_view status) { sd_notify(0, ("READY=1\n" + status_line(status)).c_str()); }

void SystemdNotifier::show_status(std::string_view status) { sd_notify(0, status_line(status).c_str()); }

// Type=notify-reload wants the time, to tell this reload from an earlier one.
void SystemdNotifier::reloading() {
    const auto now = std::chrono::steady_clock::now().time_since_epoch() / std::chrono::microseconds(1);
    sd_notify(0, fmt::format("RELOADING=1\nMONOTONIC_USEC={}", now).c_str());
}

void SystemdNotifier::stopping() { sd_notify(0, "STOPPING=1"); }

}  // namespace zonewarden
