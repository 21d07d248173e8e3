#pragma once

#include "daemon/cli/check_options.hpp"
#include "engine/net/uv_clock.hpp"

namespace zonewarden {

// `check --zone-file`: the one zone on the command line, with its settings. Throws InputError for flags that conflict.
ZoneConfig zone_of_file(const CommandLine& line, const CheckOptions& options);

// Reads the file and runs the Content test cases that need no network. Throws InputError.
Report check_zone_file(const CommandLine& line, const CheckOptions& options, const ZoneConfig& zone, UvClock& clock);

}  // namespace zonewarden
