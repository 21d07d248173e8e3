#pragma once

#include <functional>
#include <memory>

#include "daemon/config/zone_settings.hpp"
#include "engine/net/clock.hpp"

namespace zonewarden {

// What the loader keeps about one zone. Whoever keeps the zone holds it, so that it goes with the zone.
struct ContentState;

// Reads and audits whole zones on other threads, so that a large one delays no other. Use it from the event loop.
class ContentLoader {
public:
    // A run waits for at most `patience`. If a zone takes longer, `on_late` is called once it is ready.
    ContentLoader(Clock& clock, Duration patience, std::function<void(const Name&)> on_late = {});
    ~ContentLoader();

    // Brings the zone's content up to date and hands it to the run, whose Content test cases are skipped if that takes
    // too long. It does nothing for a zone without `content`. `servers` are the zone's, as the last run saw them.
    Task<> load(std::shared_ptr<ContentState>& state, ZoneConfig zone, std::vector<ServerStatus> servers,
                RunOptions& options);

private:
    class Workers;

    void announce_late();

    Clock& clock_;
    Duration patience_;
    std::function<void(const Name&)> on_late_;
    std::vector<std::weak_ptr<ContentState>> late_;
    Timer late_timer_;
    std::unique_ptr<Workers> workers_;  // started for the first zone that has `content`
};

}  // namespace zonewarden
