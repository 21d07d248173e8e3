#include "daemon/findings/ignore_rules.hpp"

#include <algorithm>

namespace zonewarden {
namespace {

// A finding may name a server by only its name or only its address.
bool rule_covers(const IgnoreRule& rule, const std::optional<Name>& ns, const IpAddress& address,
                 const std::vector<ServerStatus>& known) {
    if (ns && !address.empty()) return rule.covers({*ns, address});
    if (ns && rule.address.empty()) return rule.ns == ns;
    if (!ns && !rule.address.empty()) return rule.address == address;
    return std::any_of(known.begin(), known.end(), [&](const ServerStatus& status) {
        return (ns ? status.server.ns == *ns : status.server.address == address) && rule.covers(status.server);
    });
}

// Whether the finding's `ns` and `address` are the rule's server.
bool is_about_server(const Finding& finding, const IgnoreRule& rule, const std::vector<ServerStatus>& known) {
    const auto text_of = [&](std::string_view name) {
        const Value* value = finding.argument(name);
        return value == nullptr ? std::string() : value->text();
    };
    const std::string ns_text = text_of("ns");
    const auto ns = ns_text.empty() ? std::nullopt : Name::parse(ns_text);
    const IpAddress address = IpAddress::parse(text_of("address")).value_or(IpAddress());
    return (ns || !address.empty()) && rule_covers(rule, ns, address, known);
}

// False if that empties the list.
template <class List, class Covered>
bool remove_covered(Value& value, Covered covered) {
    const List* listed = value.get<List>();
    if (listed == nullptr) return true;
    List left = *listed;
    if (std::erase_if(left, covered) == 0) return true;
    value = Value(left);
    return !left.empty();
}

// False if nothing is left of the finding.
bool remove_server(Finding& finding, const IgnoreRule& rule, const std::vector<ServerStatus>& known) {
    if (is_about_server(finding, rule, known)) return false;
    const auto covers_server = [&](const Server& server) {
        return rule_covers(rule, server.ns, server.address, known);
    };
    const auto covers_address = [&](const IpAddress& address) { return rule_covers(rule, {}, address, known); };
    bool emptied = false;
    for (Argument& argument : finding.arguments) {
        if (!remove_covered<Servers>(argument.value, covers_server)) emptied = true;
        if (!remove_covered<Addresses>(argument.value, covers_address)) emptied = true;
    }
    return !emptied || !finding.servers().empty();
}

}  // namespace

bool remove_ignored(const std::vector<IgnoreRule>& rules, Finding& finding, WallTime now,
                    const std::vector<ServerStatus>& servers) {
    for (const IgnoreRule& rule : rules) {
        if (rule.tag != finding.tag->name || !rule.in_force(now)) continue;
        if (rule.for_all_servers() || !remove_server(finding, rule, servers)) return false;
    }
    return true;
}

}  // namespace zonewarden
