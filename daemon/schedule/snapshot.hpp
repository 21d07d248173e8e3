#pragma once

#include <mutex>

#include "daemon/findings/zone_view.hpp"
#include "daemon/schedule/daemon_stats.hpp"

namespace zonewarden {

// The state that the event loop publishes for other threads. Readers copy in small batches, so they hold the lock only
// briefly.
class Snapshot {
public:
    ZoneViews zones() const;
    std::shared_ptr<const ZoneView> zone(const Name& name) const;
    DaemonStats stats() const;

    // Sorted by name.
    void publish(ZoneViews views);
    void publish(std::size_t position, std::shared_ptr<const ZoneView> view);
    void publish(const DaemonStats& stats);

private:
    mutable std::mutex mutex_;
    std::shared_ptr<ZoneViews> views_ = std::make_shared<ZoneViews>();  // its size never changes
    DaemonStats stats_;
};

}  // namespace zonewarden
