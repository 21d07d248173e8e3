#include "daemon/store/event_line.hpp"

#include <fmt/core.h>

#include "engine/base/stable_hash.hpp"
#include "engine/report/render.hpp"

namespace zonewarden {
namespace {

std::string labels_json(const std::map<std::string, std::string>& labels) {
    std::string json = "{";
    for (const auto& [name, value] : labels) {
        json += (json.size() > 1 ? "," : "") + json_string(name) + ":" + json_string(value);
    }
    return json + "}";
}

}  // namespace

std::string event_line(std::int64_t id, const ZoneView& zone, const Event& event) {
    const ConfirmedFinding& confirmed = event.finding;
    const Finding finding = confirmed.unpack();
    StableHash identity;
    identity.add(zone.name.wire()).add(finding.testcase->id).add(finding.tag->name).add(confirmed.identity());

    std::string line = fmt::format(R"({{"id":{})", id);
    const auto put = [&line](std::string_view key, const std::string& json) {
        line += fmt::format(R"(,"{}":{})", key, json);
    };
    const auto put_text = [&put](std::string_view key, std::string_view text) { put(key, json_string(text)); };
    put_text("time", to_text(event.time));
    put_text("event", to_text(event.kind));
    put_text("zone", zone.name.text());
    put_text("testcase", finding.testcase->id);
    put_text("tag", finding.tag->name);
    put_text("level", to_text(finding.level));
    put("args", to_json(finding.arguments));
    put_text("message", finding.message());
    put_text("finding", fmt::format("{:016x}", identity.value()));
    put_text("first_seen", to_text(confirmed.first_seen));
    put_text("health", to_text(zone.health()));
    if (event.explained_by != nullptr) put_text("explained_by", event.explained_by->name);
    if (finding.tag->nature == Nature::advice) put("advice", "true");
    if (event.previous_level) put_text("previous_level", to_text(*event.previous_level));
    if (!event.joined.empty()) put("joined", to_json(Value(event.joined)));
    if (!event.left.empty()) put("left", to_json(Value(event.left)));
    if (confirmed.flapping && event.kind != EventKind::cleared) put("flapping", "true");
    if (event.reason != ChangeReason::zone) put_text("cause", to_text(event.reason));
    if (zone.settings && !zone.settings->labels.empty()) put("labels", labels_json(zone.settings->labels));
    return line + "}";
}

}  // namespace zonewarden
