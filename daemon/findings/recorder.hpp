#pragma once

#include <functional>

#include "daemon/findings/event.hpp"
#include "daemon/findings/plan.hpp"
#include "daemon/findings/zone_view.hpp"

// What the monitor hands to the store and the alert log.
namespace zonewarden {

// Why a finding changed, if the zone did not.
enum class ChangeReason : std::uint8_t { zone, profile, ignore, version, removed };

std::string_view to_text(ChangeReason cause);

struct Event {
    bool deserves_evidence() const { return kind != EventKind::cleared && finding.level >= Level::warning; }

    WallTime time;
    EventKind kind = EventKind::raised;
    ChangeReason cause = ChangeReason::zone;
    ConfirmedFinding finding;  // as it is now; as it was, if it is cleared
    // These are set where `changed` has them.
    std::optional<Level> previous_level;
    Servers joined;
    Servers left;
};

// What is kept of a zone across a restart.
struct ZoneRecord {
    std::shared_ptr<const ZoneView> view;  // without settings, when it comes from the store
    std::optional<WallTime> served;        // the schedule is met up to here; empty: run at once
    bool slow = false;
    std::shared_ptr<const RuleDigests> rules;  // what the findings were judged by
    std::vector<std::uint64_t> hidden;         // see Tracking::hidden
    std::optional<Bytes> memory;               // of the Watch test cases; in an update, only if it changed
};

struct ZoneUpdate {
    ZoneRecord record;
    bool findings_changed = false;
    bool removed = false;
    std::vector<Event> events;
    // Serialises the run behind the events, on any thread. May be null.
    std::function<std::string()> evidence;
};

class Recorder {
public:
    virtual ~Recorder() = default;
    // Called on the loop, so it must not wait for the disk.
    virtual void record(ZoneUpdate update) = 0;
};

}  // namespace zonewarden
