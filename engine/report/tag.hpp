#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace zonewarden {

enum class Level : std::uint8_t { debug3, debug2, debug, info, notice, warning, error, critical };

// "WARNING"
std::string_view to_text(Level level);
// In any letter case.
std::optional<Level> parse_level(std::string_view text);

// What a monitor should make of a finding.
enum class Nature : std::uint8_t {
    steady,
    transient,         // normal for a moment, as differing serials are while a change spreads
    monitors_problem,  // a service that the test case needs failed, which says nothing about the zone
    advice,            // describes a choice and not a fault, such as an unsigned zone; it fires no shipped alert
    forewarning,       // announces an outage, so it is not cleared while the zone is down
};

// The one declaration of a kind of finding. The profile, the reference page and `explain` derive from it.
struct Tag {
    std::string_view name;
    Level level;
    // {name} is replaced by that argument.
    std::string_view message;
    // The arguments, separated by spaces, that tell two findings with this tag apart. Never one that drifts by
    // itself (a serial, a date), and never a list of servers or addresses: a server that joins a finding changes it.
    std::string_view identity;
    // For `explain`; required from NOTICE up.
    std::string_view why;
    std::string_view remedy;
    std::string_view reference;
    Nature nature = Nature::steady;
};

}  // namespace zonewarden
