#include "engine/report/health.hpp"

#include <array>

#include "engine/report/finding.hpp"

namespace zonewarden {

std::string_view to_text(Health health) {
    constexpr std::array<std::string_view, 5> names{"ok", "degraded", "at_risk", "down", "unknown"};
    return names[static_cast<std::size_t>(health)];
}

Health health_of(const Finding& finding) {
    const Value* value = finding.argument("health");
    for (const Health health : {Health::degraded, Health::at_risk, Health::down}) {
        if (value != nullptr && value->text() == to_text(health)) return health;
    }
    return Health::ok;
}

}  // namespace zonewarden
