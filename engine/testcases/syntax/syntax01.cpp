// The zone's name should have only letters, digits and hyphens.
#include "engine/testcases/syntax/syntax01.hpp"
#include "engine/testcases/syntax/names.hpp"

namespace zonewarden::syntax01 {
namespace {

constexpr Tag good_characters{
    .name = "ONLY_ALLOWED_CHARS",
    .level = Level::info,
    .message = "The name {domain} has only allowed characters.",
};

Task<> run(Check& check) {
    static const Name ipv4_reverse("in-addr.arpa");
    bool allowed = true;
    for (const BytesView label : check.zone().labels()) {
        Bytes judged(label);
        // As in 0/25.2.0.192.in-addr.arpa (RFC 2317).
        if (check.zone().is_below(ipv4_reverse)) std::erase(judged, '/');
        allowed = allowed && syntax::has_host_characters(judged);
    }
    co_return check.report(allowed ? good_characters : bad_characters, {{"domain", check.zone()}});
}

}  // namespace

const TestCase testcase{
    .id = "Syntax01",
    .title = "The zone's name has only allowed characters",
    .run = run,
    .tags = {&bad_characters, &good_characters},
};

}  // namespace zonewarden::syntax01
