#pragma once

#include <nlohmann/json_fwd.hpp>

#include "daemon/api/causes.hpp"
#include "daemon/api/settings.hpp"
#include "daemon/schedule/daemon_stats.hpp"

// The objects of the API, as openapi.yaml describes them.
namespace zonewarden::http {

using Json = nlohmann::ordered_json;

// Orders zones by how much they need attention: the worst level, then the latest to reach it.
struct Urgency {
    explicit Urgency(const ZoneView& zone);
    auto operator<=>(const Urgency&) const = default;

    std::optional<Level> worst;
    std::optional<WallTime> since;
    bool pending;  // it has had no run yet
};

Json status_json(const DaemonStats& stats, const ZoneViews& zones, const Settings& settings);
Json zone_summary_json(const ZoneView& zone);
Json zone_json(const ZoneView& zone, const Settings& settings);
Json finding_json(const ZoneView& zone, const ConfirmedFinding& finding, const Settings& settings);
Json cause_json(const ServerCause& cause);
Json event_json(const LoggedEvent& event);

}  // namespace zonewarden::http
