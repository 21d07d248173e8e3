// The delegation and the zone should list the same name servers.
#include "engine/testcases/delegation/ns_sets.hpp"
#include "engine/testcases/delegation/referrals.hpp"

namespace zonewarden::delegation07 {
namespace {

constexpr std::string_view remedy =
    "Decide which NS set is right. Then change the other: the delegation through the registrar, or the zone's NS "
    "records.";
constexpr std::string_view reference = "RFC 1034, section 4.2.2";

constexpr Tag only_in_parent{
    .name = "EXTRA_NAME_PARENT",
    .level = Level::error,
    .message = "The parent delegates to name servers that the zone's NS set lacks: {servers}.",
    .why = "Resolvers are sent to servers that the zone does not claim, and which may be stale or someone else's.",
    .remedy = remedy,
    .reference = reference,
};
constexpr Tag only_in_child{
    .name = "EXTRA_NAME_CHILD",
    .level = Level::notice,
    .message = "The zone's NS set has name servers that the delegation lacks: {servers}.",
    .why = "These servers are of no help when the delegated ones fail, since the parent does not refer to them.",
    .remedy = remedy,
    .reference = reference,
};
constexpr Tag disjoint{
    .name = "TOTAL_NAME_MISMATCH",
    .level = Level::error,
    .message = "The delegation ({parent_servers}) and the zone's NS set ({zone_servers}) have no name in common.",
    .why = "Some resolvers keep to the parent's set and others move to the zone's, so they may see different data.",
    .remedy = remedy,
    .reference = reference,
};
constexpr Tag names_match{
    .name = "NAMES_MATCH",
    .level = Level::info,
    .message = "The delegation and the zone list the same name servers: {servers}.",
};

Servers names_only_in(const NameServers& side, const NameServers& other) {
    Names names = side.names;
    std::erase_if(names, [&other](const Name& name) { return contains(other.names, name); });
    return without_addresses(names);
}

Task<> run(Check& check) {
    const NameServers* parent = co_await delegation::parent_side(check);
    const NameServers* child = co_await delegation::child_side(check);
    if (parent == nullptr || child == nullptr) co_return;

    const Query query(check.zone(), RrType::ns);
    const Servers parent_only = names_only_in(*parent, *child);
    const Servers child_only = names_only_in(*child, *parent);
    if (!parent_only.empty()) {
        const auto referrals = co_await delegation::ask_referrals(check);
        check.report_servers(only_in_parent, query, parent_only,
                             delegation::noting_parent_lag(check, referrals, parent_only));
    }
    check.report_servers(only_in_child, query, child_only);
    if (parent_only.size() == parent->names.size()) {
        check.report(disjoint, query, {{"parent_servers", parent_only}, {"zone_servers", child_only}});
    }
    if (parent->names == child->names) check.report_servers(names_match, query, without_addresses(parent->names));
}

}  // namespace

extern const TestCase testcase{
    .id = "Delegation07",
    .title = "The delegation and the zone list the same name servers",
    .run = run,
    .tags = {&only_in_parent, &only_in_child, &disjoint, &names_match},
};

}  // namespace zonewarden::delegation07
