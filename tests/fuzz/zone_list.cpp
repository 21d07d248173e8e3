#include "daemon/zones/zone_lists.hpp"
#include "engine/base/text.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace zonewarden {

void fuzz::feed(BytesView input) {
    const ZoneList list = parse_zone_list(input, "zones");
    for (const std::string& warning : list.warnings) require(terminal_safe(warning) == warning);
}

}  // namespace zonewarden
