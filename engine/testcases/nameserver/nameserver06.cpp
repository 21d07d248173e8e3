// Each NS name, in the delegation and in the zone, must have an address (RFC 1035, section 7).
#include "engine/check/check.hpp"

namespace zonewarden::nameserver06 {
namespace {

constexpr std::string_view remedy =
    "Correct the spelling of the NS record, publish an A or AAAA record for the name, or fix the zone that holds it.";
constexpr std::string_view reference = "RFC 1035, section 7.2";

constexpr Tag some_unresolved{
    .name = "CAN_NOT_BE_RESOLVED",
    .level = Level::error,
    .message = "The A and AAAA look-ups gave no address for {servers}.",
    .why = "Resolvers lose time on a server that they cannot find, and the zone has fewer servers than it seems.",
    .remedy = remedy,
    .reference = reference,
};
constexpr Tag none_resolved{
    .name = "NO_RESOLUTION",
    .level = Level::error,
    .message = "The A and AAAA look-ups gave no address for any of the zone's name servers ({servers}).",
    .why = "Resolvers have no address to send their queries to, so no name in the zone resolves.",
    .remedy = remedy,
    .reference = reference,
};
constexpr Tag all_resolved{
    .name = "CAN_BE_RESOLVED",
    .level = Level::info,
    .message = "Every name server has an address.",
};

Task<> run(Check& check) {
    const NameServers& all = co_await check.all_ns();
    const Names resolved = names_of(all.servers);
    Names unresolved = all.names;
    std::erase_if(unresolved, [&](const Name& name) { return contains(resolved, name); });

    if (resolved.empty()) {
        check.report(none_resolved, {{"servers", without_addresses(unresolved)}});
    } else if (!unresolved.empty()) {
        check.report(some_unresolved, {{"servers", without_addresses(unresolved)}});
    } else {
        check.report(all_resolved);
    }
}

}  // namespace

extern const TestCase testcase{
    .id = "Nameserver06",
    .title = "Every name server's name resolves",
    .run = run,
    .tags = {&some_unresolved, &none_resolved, &all_resolved},
};

}  // namespace zonewarden::nameserver06
