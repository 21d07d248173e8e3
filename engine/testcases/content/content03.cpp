#include "engine/check/check.hpp"
#include "engine/testcases/content/content.hpp"

namespace zonewarden::content03 {
namespace {

constexpr Tag zonemd_mismatch{
    .name = "C03_DIGEST_MISMATCH",
    .level = Level::error,
    .message = "No ZONEMD record matches the content of the zone, or two have the same scheme and algorithm.",
    .why = "The zone was changed or damaged after its digest was made. Servers that verify it refuse the zone.",
    .remedy = "Make the digest after the last change to the zone, and compare this copy with the original.",
    .reference = "RFC 8976, section 4",
};
constexpr Tag zonemd_serial_differs{
    .name = "C03_SERIAL_MISMATCH",
    .level = Level::error,
    .message = "The ZONEMD record has another serial than the SOA record.",
    .why = "The digest is that of another version of the zone. Servers that verify it refuse the zone.",
    .remedy = "Make a new digest with each change to the zone, or remove the ZONEMD record.",
    .reference = "RFC 8976, section 4",
};
constexpr Tag zonemd_unsupported{
    .name = "C03_DIGEST_UNSUPPORTED",
    .level = Level::notice,
    .message = "No ZONEMD record has a known scheme and hash algorithm, so the digest was not checked.",
    .why = "Recipients of the zone are unlikely to be able to verify it either.",
    .remedy = "Use scheme 1 (SIMPLE) with hash algorithm 1 (SHA-384).",
    .reference = "RFC 8976, section 5",
};
constexpr Tag verified{
    .name = "C03_DIGEST_VALID",
    .level = Level::info,
    .message = "The ZONEMD digest matches the zone.",
};

Task<> run(Check& check) {
    const auto summary = content::summary_for(check);
    if (!summary) co_return;
    if (!summary->has_zonemd) co_return check.not_applicable();
    const bool at_fault = content::report_faults(check, *summary,
                                                 {{ZoneFault::zonemd_mismatch, &zonemd_mismatch},
                                                  {ZoneFault::zonemd_serial_differs, &zonemd_serial_differs},
                                                  {ZoneFault::zonemd_unsupported, &zonemd_unsupported}});
    if (!at_fault) check.report(verified);
}

}  // namespace

extern const TestCase testcase{
    .id = "Content03",
    .title = "The ZONEMD digest matches the zone",
    .run = run,
    .tags = {&zonemd_mismatch, &zonemd_serial_differs, &zonemd_unsupported, &verified},
};

}  // namespace zonewarden::content03
