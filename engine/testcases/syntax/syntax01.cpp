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
    bool only_underscores = true;
    for (const BytesView label : check.zone().labels()) {
        Bytes judged(label);
        // As in 0/25.2.0.192.in-addr.arpa (RFC 2317).
        if (check.zone().is_below(ipv4_reverse)) std::erase(judged, '/');
        // As in _tcp and _acme-challenge (RFC 8552).
        if (judged.starts_with('_')) judged.erase(0, 1);
        allowed = allowed && syntax::has_host_characters(judged);
        only_underscores = only_underscores && syntax::has_service_characters(judged);
    }
    Arguments arguments{{"domain", check.zone()}};
    // Resolvers and browsers accept such a name, although it is not a host name.
    if (!allowed && only_underscores) arguments.push_back(lowered_to(Level::warning));
    co_return check.report(allowed ? good_characters : bad_characters, std::move(arguments));
}

}  // namespace

const TestCase testcase{
    .id = "Syntax01",
    .title = "The zone's name has only allowed characters",
    .run = run,
    .tags = {&bad_characters, &good_characters},
};

}  // namespace zonewarden::syntax01
