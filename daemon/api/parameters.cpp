#include "daemon/api/parameters.hpp"

#include <fmt/core.h>

#include <charconv>

#include "daemon/config/values.hpp"
#include "daemon/config/zone_settings.hpp"
#include "engine/base/text.hpp"

namespace zonewarden::api {
namespace {

// Accepts U-labels as well as the presentation format.
std::optional<Name> parse_user_name(std::string_view text) {
    try {
        return parse_domain(text, {});
    } catch (const InputError&) {
        return Name::parse(text);
    }
}

Trust parse_trust(std::string_view text) {
    for (const auto trust : {Trust::unknown, Trust::secure, Trust::insecure, Trust::bogus}) {
        if (to_text(trust) == to_lower(text)) return trust;
    }
    throw BadParameter("trust must be secure, insecure, bogus or unknown.");
}

Health parse_health(std::string_view text) {
    for (const auto health : {Health::ok, Health::degraded, Health::at_risk, Health::down, Health::unknown}) {
        if (to_text(health) == to_lower(text)) return health;
    }
    throw BadParameter("health must be ok, degraded, at_risk, down or unknown.");
}

}  // namespace

void allow_parameters(const Parameters& parameters, const std::vector<std::string_view>& names) {
    for (const auto& [name, value] : parameters) {
        if (contains(names, name)) continue;
        throw BadParameter(fmt::format("There is no parameter {} here{}", in_quotes(name), suggestion(name, names)));
    }
}

std::int64_t parse_count(std::string_view text, std::string_view what) {
    std::int64_t number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size() || number < 0) {
        throw BadParameter(fmt::format("{} must be a whole number from 0, not {}.", what, in_quotes(text)));
    }
    return number;
}

Name parse_zone(std::string_view text) {
    if (text == "@") return {};
    if (auto name = parse_user_name(text)) return std::move(*name);
    throw BadParameter(in_quotes(text) + " is not a domain name.");
}

std::optional<Level> level_parameter(const Parameters& parameters) {
    const auto text = parameters.get("level");
    if (text.empty()) return std::nullopt;
    const auto level = parse_level(text);
    if (!level || *level < Level::notice) throw BadParameter("level must be NOTICE, WARNING, ERROR or CRITICAL.");
    return level;
}

Paging::Paging(const Parameters& parameters) {
    if (const auto text = parameters.get("offset"); !text.empty()) {
        offset = static_cast<std::size_t>(parse_count(text, "offset"));
    }
    if (const auto text = parameters.get("limit"); !text.empty()) {
        limit = static_cast<std::size_t>(parse_count(text, "limit"));
    }
    if (limit == 0 || limit > max_limit) throw BadParameter(fmt::format("limit must be from 1 to {}.", max_limit));
}

Filter::Filter(const Parameters& parameters)
    : search_(to_lower(trimmed(parameters.get("search")))),
      level_(level_parameter(parameters)),
      tag_(to_lower(parameters.get("tag"))) {
    allow_parameters(parameters, {"search", "label", "health", "trust", "level", "tag", "server", "offset", "limit"});
    if (!search_.empty()) search_as_name_ = parse_user_name(search_);
    if (const auto label = parameters.get("label"); !label.empty()) {
        const auto colon = label.find(':');
        if (colon == std::string_view::npos) throw BadParameter("label must be NAME:VALUE, such as team:web.");
        label_.emplace(label.substr(0, colon), label.substr(colon + 1));
    }
    if (const auto health = parameters.get("health"); !health.empty()) health_ = parse_health(health);
    if (const auto trust = parameters.get("trust"); !trust.empty()) trust_ = parse_trust(trust);
    if (const auto server = parameters.get("server"); !server.empty()) {
        address_ = IpAddress::parse(server);
        if (!address_) ns_ = parse_zone(server);
    }
}

bool Filter::selects(const ZoneView& zone) const {
    if (health_ && zone.health() != *health_) return false;
    if (trust_ && zone.trust != *trust_) return false;
    if (label_) {
        const auto found = zone.settings->labels.find(label_->first);
        if (found == zone.settings->labels.end() || found->second != label_->second) return false;
    }
    return search_.empty() || matches_search(zone);
}

bool Filter::selects(const ZoneView& zone, const ConfirmedFinding& finding) const {
    if (level_ && finding.level < *level_) return false;
    if (!tag_.empty() && (finding.tag->name.size() != tag_.size() || to_lower(finding.tag->name) != tag_)) {
        return false;
    }
    return (!address_ && !ns_) || names_server(zone, finding);
}

bool Filter::lists(const ZoneView& zone) const {
    if (!selects(zone)) return false;
    if (!level_ && tag_.empty() && !address_ && !ns_) return true;
    return std::ranges::any_of(zone.findings, [&](const ConfirmedFinding& finding) { return selects(zone, finding); });
}

bool Filter::matches_search(const ZoneView& zone) const {
    if (zone.name == search_as_name_ || (zone.name.text() + ".").find(search_) != std::string::npos) return true;
    const auto& labels = zone.settings->labels;
    return std::ranges::any_of(
        labels, [&](const auto& label) { return to_lower(label.second).find(search_) != std::string::npos; });
}

bool Filter::names_server(const ZoneView& zone, const ConfirmedFinding& finding) const {
    const auto servers = finding.unpack().servers();
    if (servers.empty()) return false;
    const auto is_wanted = [&](const Server& server) { return server.address == address_ || server.ns == ns_; };
    if (std::ranges::any_of(servers, is_wanted)) return true;
    // A finding may give only the name or only the address. The zone's table of servers gives the missing one.
    const auto known = zone.servers();
    return std::ranges::any_of(known, [&](const ServerStatus& status) {
        return is_wanted(status.server) && (contains(servers, Server{.ns = status.server.ns}) ||
                                            contains(servers, Server{.address = status.server.address}));
    });
}

}  // namespace zonewarden::api
