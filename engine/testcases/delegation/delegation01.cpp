// The delegation and the zone must each list at least two name servers, and two for each address family in use.
#include "engine/check/explanation.hpp"
#include "engine/testcases/delegation/ns_sets.hpp"

namespace zonewarden::delegation01 {
namespace {

constexpr std::size_t minimum = 2;

constexpr Tag enough(std::string_view name, std::string_view message) {
    return {.name = name, .level = Level::info, .message = message};
}

constexpr Explanation on_too_few_names{
    "With fewer than two name servers, one failure takes the zone off the internet.",
    "Add a second name server on another network, both to the zone's NS set and to the delegation.",
    "RFC 1034, section 4.1; RFC 2182"};
constexpr Explanation on_too_few_in_family{
    "For a resolver that has only this address family, one failure takes the zone off the internet.",
    "Give a second name server an address of this family, with glue if its name lies in the zone.",
    "RFC 1034, section 4.1; RFC 3901, section 4"};
constexpr Explanation on_none_in_family{
    "A resolver that has only this address family cannot reach the zone.",
    "Give two name servers an address of this family, with glue if their names lie in the zone.",
    "RFC 3901, section 4; RFC 4472, section 1.3"};

struct FamilyTags {
    Tag enough;
    Tag too_few;
    Tag none;
};

struct SideTags {
    Tag enough;
    Tag too_few;
    FamilyTags ipv4;
    FamilyTags ipv6;
};

constexpr SideTags parent_tags{
    .enough = enough("ENOUGH_NS_DEL", "The delegation has {count} name servers: {servers}."),
    .too_few = explained("NOT_ENOUGH_NS_DEL", Level::error, on_too_few_names,
                         "The delegation has {count} of the {minimum} name servers needed: {servers}."),
    .ipv4{
        enough("ENOUGH_IPV4_NS_DEL", "The delegation has {count} name servers with IPv4: {servers}."),
        explained("NOT_ENOUGH_IPV4_NS_DEL", Level::error, on_too_few_in_family,
                  "The delegation has only one name server with IPv4: {servers}."),
        explained("NO_IPV4_NS_DEL", Level::warning, on_none_in_family,
                  "No name server in the delegation has an IPv4 address."),
    },
    .ipv6{
        enough("ENOUGH_IPV6_NS_DEL", "The delegation has {count} name servers with IPv6: {servers}."),
        explained("NOT_ENOUGH_IPV6_NS_DEL", Level::error, on_too_few_in_family,
                  "The delegation has only one name server with IPv6: {servers}."),
        as_advice(explained("NO_IPV6_NS_DEL", Level::notice, on_none_in_family,
                            "No name server in the delegation has an IPv6 address.")),
    },
};
constexpr SideTags child_tags{
    .enough = enough("ENOUGH_NS_CHILD", "The zone's NS set has {count} name servers: {servers}."),
    .too_few = explained("NOT_ENOUGH_NS_CHILD", Level::error, on_too_few_names,
                         "The zone's NS set has {count} of the {minimum} name servers needed: {servers}."),
    .ipv4{
        enough("ENOUGH_IPV4_NS_CHILD", "The zone's NS set has {count} name servers with IPv4: {servers}."),
        explained("NOT_ENOUGH_IPV4_NS_CHILD", Level::error, on_too_few_in_family,
                  "The zone's NS set has only one name server with IPv4: {servers}."),
        explained("NO_IPV4_NS_CHILD", Level::warning, on_none_in_family,
                  "No name server in the zone's NS set has an IPv4 address."),
    },
    .ipv6{
        enough("ENOUGH_IPV6_NS_CHILD", "The zone's NS set has {count} name servers with IPv6: {servers}."),
        explained("NOT_ENOUGH_IPV6_NS_CHILD", Level::error, on_too_few_in_family,
                  "The zone's NS set has only one name server with IPv6: {servers}."),
        as_advice(explained("NO_IPV6_NS_CHILD", Level::notice, on_none_in_family,
                            "No name server in the zone's NS set has an IPv6 address.")),
    },
};

void count_family(Check& check, const NameServers& side, Family family, const FamilyTags& tags) {
    Servers servers = side.servers;
    std::erase_if(servers, [family](const Server& server) { return server.address.family() != family; });
    const Names names = names_of(servers);
    const auto may_have_one = [&names](const Name& name) { return !contains(names, name); };

    if (names.size() < minimum && std::any_of(side.unresolved.begin(), side.unresolved.end(), may_have_one)) {
        check.skip();
    } else if (names.empty()) {
        check.report(tags.none, {{"count", 0}, {"minimum", minimum}});
    } else {
        check.report(names.size() < minimum ? tags.too_few : tags.enough,
                     {{"servers", std::move(servers)}, {"count", names.size()}, {"minimum", minimum}});
    }
}

void count(Check& check, const NameServers& side, const SideTags& tags) {
    check.report(side.names.size() < minimum ? tags.too_few : tags.enough,
                 {{"servers", without_addresses(side.names)}, {"count", side.names.size()}, {"minimum", minimum}});
    count_family(check, side, Family::ipv4, tags.ipv4);
    count_family(check, side, Family::ipv6, tags.ipv6);
}

Task<> run(Check& check) {
    const NameServers* parent = co_await delegation::parent_side(check);
    const NameServers* child = co_await delegation::child_side(check);
    if (parent != nullptr) count(check, *parent, parent_tags);
    if (child != nullptr) count(check, *child, child_tags);
}

std::vector<const Tag*> all_tags() {
    std::vector<const Tag*> tags;
    for (const SideTags* side : {&parent_tags, &child_tags}) {
        tags.insert(tags.end(), {&side->enough, &side->too_few});
        for (const FamilyTags* family : {&side->ipv4, &side->ipv6}) {
            tags.insert(tags.end(), {&family->enough, &family->too_few, &family->none});
        }
    }
    return tags;
}

}  // namespace

extern const TestCase testcase{
    .id = "Delegation01",
    .title = "There are at least two name servers",
    .run = run,
    .tags = all_tags(),
};

}  // namespace zonewarden::delegation01
