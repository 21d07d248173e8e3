#pragma once

#include "engine/net/clock.hpp"

namespace zonewarden {

// Tells systemd how the service is doing. Without NOTIFY_SOCKET it does nothing.
class SystemdNotifier {
public:
    // The watchdog is fed from the loop, so that a stuck loop is noticed.
    explicit SystemdNotifier(Clock& clock);

    static void ready(std::string_view status);
    // Unlike ready(), it does not end a reload that is under way.
    static void show_status(std::string_view status);
    static void reloading();
    static void stopping();

private:
    void feed_watchdog();

    Duration period_{};
    Timer watchdog_;
};

}  // namespace zonewarden
