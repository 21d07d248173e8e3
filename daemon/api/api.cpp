#include "daemon/api/api.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/api/resources.hpp"

namespace zonewarden::http {
namespace {

Response json_response(const Json& value, int status = 200) {
    // In ASCII, so that nothing in it can drive the terminal of someone who uses curl.
    return {.status = status,
            .content_type = "application/json",
            .body = value.dump(-1, ' ', true, Json::error_handler_t::replace) + "\n"};
}

template <class Item, class Convert>
Response page_response(const char* name, const std::vector<Item>& items, const Paging& paging, Convert convert) {
    auto shown = Json::array();
    for (auto i = paging.offset; i < items.size() && paging.shows(i); ++i) shown.push_back(convert(items[i]));
    return json_response(
        {{"total", items.size()}, {"offset", paging.offset}, {"limit", paging.limit}, {name, std::move(shown)}});
}

std::shared_ptr<const ZoneView> watched_zone(const Status& status, std::string_view text) {
    const auto name = parse_zone(text);
    if (auto zone = status.zone(name)) return zone;
    const auto stats = status.stats();
    throw HttpError(404, stats.shard_count == 1 ? fmt::format("{} is not watched here.", name.text())
                                                : fmt::format("{} is not watched here, by shard {} of {}.", name.text(),
                                                              stats.shard_index, stats.shard_count));
}

Response list_zones(const ZoneViews& zones, const Filter& filter, const Paging& paging) {
    std::vector<std::pair<Urgency, const ZoneView*>> listed;
    for (const auto& zone : zones) {
        if (filter.lists(*zone)) listed.emplace_back(Urgency(*zone), zone.get());
    }
    std::sort(listed.begin(), listed.end(), [](const auto& left, const auto& right) {
        return std::tie(right.first, left.second->name) < std::tie(left.first, right.second->name);
    });
    return page_response("zones", listed, paging, [](const auto& item) { return zone_summary_json(*item.second); });
}

Response list_findings(const ZoneViews& zones, const Filter& filter, const Paging& paging, const Settings& settings) {
    std::vector<std::pair<const ConfirmedFinding*, const ZoneView*>> listed;
    for (const auto& zone : zones) {
        if (zone->findings.empty() || !filter.selects(*zone)) continue;
        for (const auto& finding : zone->findings) {
            if (filter.selects(*zone, finding)) listed.emplace_back(&finding, zone.get());
        }
    }
    // The last key keeps a zone's findings in their own order.
    std::sort(listed.begin(), listed.end(), [](const auto& left, const auto& right) {
        return std::tie(right.first->level, right.first->first_seen, left.second->name, left.first) <
               std::tie(left.first->level, left.first->first_seen, right.second->name, right.first);
    });
    return page_response("findings", listed, paging,
                         [&](const auto& item) { return finding_json(*item.second, *item.first, settings); });
}

Response list_events(const Status& status, const Request& request) {
    allow_parameters(request, {"zone", "level", "before", "limit"});
    const auto limit = Paging(request).limit;
    // One more tells whether there is a further page.
    EventFilter filter{.min_level = level_parameter(request).value_or(Level::notice), .limit = limit + 1};
    if (const auto zone = request.parameter("zone"); !zone.empty()) filter.zone = parse_zone(zone);
    if (const auto id = request.parameter("before"); !id.empty()) filter.before_id = parse_count(id, "before");

    const auto events = status.events(filter);
    auto shown = Json::array();
    for (std::size_t i = 0; i < std::min(limit, events.size()); ++i) shown.push_back(event_json(events[i]));
    return json_response(
        {{"events", std::move(shown)}, {"next_before", events.size() > limit ? Json(events[limit - 1].id) : Json()}});
}

Response download_evidence(const Status& status, std::string_view id_text) {
    const auto id = parse_count(id_text, "An event's id");
    auto recording = status.evidence(id);
    if (!recording) throw HttpError(404, fmt::format("No evidence is kept for event {}.", id));
    return {.content_type = "application/octet-stream",
            .body = std::move(*recording),
            .headers = {{"Content-Disposition", fmt::format("attachment; filename=\"evidence-{}.json\"", id)}}};
}

}  // namespace

Response Api::answer(const Request& request, const Settings& settings) {
    if (request.is({"api", "v1", "zones", "*", "check"})) return check_now(request, settings);
    if (++waiting_ > max_waiting) {
        --waiting_;
        throw HttpError(503, "Too many requests are waiting.", {{"Retry-After", "1"}});
    }
    const std::lock_guard turn(turn_);
    --waiting_;
    return read(request, settings);
}

Response Api::read(const Request& request, const Settings& settings) const {
    const auto gets = [&](std::initializer_list<std::string_view> pattern) {
        if (!request.is(pattern)) return false;
        request.require_method("GET");
        return true;
    };
    if (gets({"api", "v1", "status"})) return json_response(status_json(status_.stats(), status_.zones(), settings));
    if (gets({"api", "v1", "zones"})) return list_zones(status_.zones(), Filter(request), Paging(request));
    if (gets({"api", "v1", "zones", "*"})) {
        return json_response(zone_json(*watched_zone(status_, request.path[3]), settings));
    }
    if (gets({"api", "v1", "findings"})) {
        return list_findings(status_.zones(), Filter(request), Paging(request), settings);
    }
    if (gets({"api", "v1", "servers"})) {
        const Paging paging(request);
        return page_response("servers", group_by_server(status_.zones(), Filter(request)), paging, cause_json);
    }
    if (gets({"api", "v1", "events"})) return list_events(status_, request);
    if (gets({"api", "v1", "events", "*", "evidence"})) return download_evidence(status_, request.path[3]);
    throw HttpError(404, "There is no such resource. /api/v1/openapi.yaml lists them.");
}

Response Api::check_now(const Request& request, const Settings& settings) {
    request.require_method("POST");
    authorize_check(request, settings);
    const auto name = watched_zone(status_, request.path[3])->name;
    check_rate_.admit(name, Instant::clock::now());
    if (!status_.check_now(name)) throw HttpError(404, name.text() + " is no longer watched here.");
    return json_response({{"zone", name.text()}}, 202);
}

}  // namespace zonewarden::http
