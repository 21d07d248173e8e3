// No label of the zone's name should start or end with a hyphen.
#include "engine/check/explanation.hpp"
#include "engine/testcases/syntax/names.hpp"

namespace zonewarden::syntax02 {
namespace {

constexpr Explanation on_outer_hyphen{
    "No host name in such a zone is valid, and software that checks names refuses them.",
    "Rename the zone so that each label starts and ends with a letter or a digit.",
    "RFC 1035, section 2.3.1; RFC 1123, section 2.1"};
constexpr Tag leading = explained("INITIAL_HYPHEN", Level::error, on_outer_hyphen,
                                  "The label {label} of {domain} starts with a hyphen.", "label");
constexpr Tag trailing = explained("TERMINAL_HYPHEN", Level::error, on_outer_hyphen,
                                   "The label {label} of {domain} ends with a hyphen.", "label");
constexpr Tag neither{
    .name = "NO_ENDING_HYPHENS",
    .level = Level::info,
    .message = "No label of {domain} starts or ends with a hyphen.",
};

Task<> run(Check& check) {
    const Name& zone = check.zone();
    if (zone.is_root()) co_return check.not_applicable();
    bool fine = true;
    for (const BytesView label : syntax::distinct_labels(zone)) {
        if (label.starts_with('-')) check.report(leading, {{"domain", zone}, {"label", label}});
        if (label.ends_with('-')) check.report(trailing, {{"domain", zone}, {"label", label}});
        fine = fine && !label.starts_with('-') && !label.ends_with('-');
    }
    if (fine) check.report(neither, {{"domain", zone}});
}

}  // namespace

extern const TestCase testcase{
    .id = "Syntax02",
    .title = "No label of the zone's name starts or ends with a hyphen",
    .run = run,
    .tags = {&leading, &trailing, &neither},
};

}  // namespace zonewarden::syntax02
