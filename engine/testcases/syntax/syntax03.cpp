// Only an internationalised label should have hyphens in positions 3 and 4.
#include "engine/check/explanation.hpp"
#include "engine/testcases/syntax/names.hpp"

namespace zonewarden::syntax03 {
namespace {

constexpr Tag reserved = as_advice(
    explained("DISCOURAGED_DOUBLE_DASH", Level::warning, syntax::on_reserved_hyphens,
              "The label {label} of {domain} has hyphens in positions 3 and 4, but not after xn.", "domain label"));
constexpr Tag ordinary{
    .name = "NO_DOUBLE_DASH",
    .level = Level::info,
    .message = "No label of {domain} has reserved hyphens in positions 3 and 4.",
};

Task<> run(Check& check) {
    const Name& zone = check.zone();
    if (zone.is_root()) co_return check.not_applicable();
    bool fine = true;
    for (const BytesView label : syntax::distinct_labels(zone)) {
        if (!syntax::has_reserved_hyphens(label)) continue;
        fine = false;
        check.report(reserved, {{"domain", zone}, {"label", label}});
    }
    if (fine) check.report(ordinary, {{"domain", zone}});
}

}  // namespace

extern const TestCase testcase{
    .id = "Syntax03",
    .title = "The zone's name has no reserved double hyphen",
    .run = run,
    .tags = {&reserved, &ordinary},
};

}  // namespace zonewarden::syntax03
