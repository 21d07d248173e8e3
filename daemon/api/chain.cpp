#include "daemon/api/chain.hpp"

#include <map>

#include "engine/check/testcase.hpp"
#include "engine/testcases/chain/chain01.hpp"
#include "engine/testcases/watch/watch01.hpp"

namespace zonewarden::api {
namespace {

constexpr std::array<std::string_view, 5> link_names{"delegation", "parent_keys", "ds", "keys", "data"};

// CHAIN_BOGUS names the record set that failed validation.
std::string_view bogus_link(const Name& zone, const Finding& finding) {
    const auto* domain = finding.argument("domain");
    const auto* type = finding.argument("rrtype");
    if (domain == nullptr || type == nullptr) return {};
    if (domain->text() != zone.text()) return "parent_keys";
    if (type->text() == "DS") return "ds";
    return type->text() == "DNSKEY" ? "keys" : "data";
}

// Empty if the finding concerns no link.
std::string_view link_of(const Name& zone, const ConfirmedFinding& finding) {
    static const std::map<std::string_view, std::string_view> by_testcase{
        {"Basic01", "delegation"}, {"Basic02", "delegation"}, {"Consistency05", "delegation"},
        {"DNSSEC21", "ds"},        {"DNSSEC02", "keys"},      {"DNSSEC08", "keys"},
        {"DNSSEC11", "keys"},      {"DNSSEC09", "data"},      {"DNSSEC10", "data"},
    };
    if (finding.tag == &chain01::bogus) return bogus_link(zone, finding.unpack());
    if (finding.tag == &watch01::unexpected_ds) return "ds";
    if (finding.tag == &watch01::unexpected_ns || finding.testcase->module() == "Delegation") return "delegation";
    const auto found = by_testcase.find(finding.testcase->id);
    return found == by_testcase.end() ? std::string_view() : found->second;
}

// For a link of the chain of trust that no finding concerns. A validator stops at the first broken one.
std::string_view trust_state(Trust trust, bool before_break) {
    if (trust == Trust::secure || (trust == Trust::bogus && before_break)) return "ok";
    return trust == Trust::insecure ? "insecure" : "unknown";
}

}  // namespace

std::vector<ChainLink> chain_of(const ZoneView& zone, const Topology& topology) {
    std::vector<ChainLink> links;
    for (const auto name : link_names) {
        auto& link = links.emplace_back(ChainLink{.name = name});
        const bool validated = zone.trust == Trust::secure && name != "delegation";
        for (const auto& finding : zone.findings) {
            if (finding.level < Level::warning || link_of(zone.name, finding) != name) continue;
            if (link.state != "broken") link.state = finding.level >= Level::error && !validated ? "broken" : "warning";
            if (!contains(link.tags, finding.tag->name)) link.tags.push_back(finding.tag->name);
        }
    }
    if (links.front().state.empty()) links.front().state = topology.delegation.empty() ? "unknown" : "ok";
    const auto first_broken =
        std::find_if(links.begin() + 1, links.end(), [](const ChainLink& link) { return link.state == "broken"; });
    for (auto link = links.begin() + 1; link != links.end(); ++link) {
        if (link->state.empty())
            link->state = trust_state(zone.trust, first_broken != links.end() && link < first_broken);
    }
    return links;
}

}  // namespace zonewarden::api
