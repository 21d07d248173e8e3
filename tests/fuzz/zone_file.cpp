#include "engine/audit/audit.hpp"
#include "engine/zonefile/reader.hpp"
#include "tests/fuzz/fuzz.hpp"

namespace zonewarden {

void fuzz::feed(BytesView input) {
    // With no includes allowed, no file is opened.
    const ZoneFileOptions options{.limits = {.zone = {.records = 200}, .text_size = 100'000, .includes = 0}};
    const CompactZone zone = read_zone_text(input, "zone", Name("test"), options);
    for (const ZoneNode& node : zone.nodes()) {
        require(zone.key_of(zone.name_of(node.key()).wire()) == node.key());
        require(zone.find(node.key()) == &node);
    }
    const WallTime now(std::chrono::seconds(1'800'000'000));
    const Bytes encoded = audit_zone(zone, now).summary_at(now).encode();
    require(ContentSummary::decode(encoded).value().encode() == encoded);
    ContentSummary::decode(input);  // a recording can hold any octets in its place
}

}  // namespace zonewarden
