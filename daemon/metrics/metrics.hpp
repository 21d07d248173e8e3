#pragma once

#include "daemon/api/exchange.hpp"
#include "daemon/findings/zone_view.hpp"
#include "daemon/schedule/daemon_stats.hpp"

namespace zonewarden::http {

// The series without a zone, in Prometheus's text format.
std::string daemon_metrics(const DaemonStats& stats, const std::string& external_url);

// The series of all zones, in pieces. Returns whether the sink took them all.
bool write_zone_metrics(const ZoneViews& zones, const Sink& sink);

// "warning"
std::string_view severity_of(Level level);

// How often a zone is due: the shortest interval among the test cases that it does not skip.
Duration shortest_interval(const ZoneSettings& settings);

}  // namespace zonewarden::http
