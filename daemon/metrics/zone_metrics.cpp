#include <prometheus/collectable.h>
#include <prometheus/metric_family.h>
#include <prometheus/text_serializer.h>

#include <array>
#include <map>
#include <span>

#include "daemon/config/zone_settings.hpp"
#include "daemon/metrics/metrics.hpp"
#include "engine/rdap/registration.hpp"
#include "engine/runner/catalogue.hpp"

namespace zonewarden::metrics {
namespace {

constexpr std::size_t zones_per_batch = 32;

using LabelList = std::vector<prometheus::ClientMetric::Label>;

// Adds series of one zone to a metric family.
struct ZoneSeries {
    void add(auto value, LabelList labels = {}) const {
        auto& metric = family.metric.emplace_back();
        metric.gauge.value = static_cast<double>(value);
        metric.label.reserve(labels.size() + 1);
        metric.label.push_back({"zone", zone.name.text()});
        std::ranges::move(labels, std::back_inserter(metric.label));
    }
    void add(WallTime time, LabelList labels = {}) const { add(time.time_since_epoch().count(), std::move(labels)); }
    void add(Duration time, LabelList labels = {}) const {
        add(std::chrono::duration<double>(std::chrono::round<std::chrono::microseconds>(time)).count(),
            std::move(labels));
    }

    const ZoneView& zone;
    prometheus::MetricFamily& family;
};

LabelList with_user_labels(const ZoneView& zone, LabelList labels = {}) {
    for (const auto& [name, value] : zone.settings->labels) labels.push_back({name, value});
    return labels;
}

void add_finding_counts(const ZoneSeries& out) {
    if (!out.zone.last_run && out.zone.findings.empty()) return;
    for (const Level level : event_levels) {
        out.add(std::ranges::count(out.zone.findings, level, &ConfirmedFinding::level),
                {{"severity", std::string(severity_of(level))}});
    }
}

template <bool as_info>
void add_tags(const ZoneSeries& out) {
    if (as_info && out.zone.settings->labels.empty()) return;
    // Prometheus drops the samples of a repeated series, so findings with equal labels are counted together.
    std::map<std::tuple<std::string_view, std::string_view, Level>, int> instances;
    for (const auto& finding : out.zone.findings) {
        if (finding.level >= Level::warning) ++instances[{finding.testcase->id, finding.tag->name, finding.level}];
    }
    for (const auto& [key, count] : instances) {
        const auto& [testcase, tag, level] = key;
        const LabelList labels{{"testcase", std::string(testcase)},
                               {"tag", std::string(tag)},
                               {"severity", std::string(severity_of(level))}};
        out.add(as_info ? 1 : count, as_info ? with_user_labels(out.zone, labels) : labels);
    }
}

void add_health(const ZoneSeries& out) {
    static_assert(static_cast<int>(Health::ok) == 0 && static_cast<int>(Health::down) == 3);
    if (const Health health = out.zone.health(); health != Health::unknown) out.add(static_cast<int>(health));
}

// A zone's own label may be called `health` or `origin`. It is then renamed as Prometheus renames one that clashes.
LabelList with_user_labels_renamed(const ZoneView& zone, LabelList labels) {
    const auto& own = zone.settings->labels;
    for (const auto& [name, value] : own) {
        std::string free_name = name;
        if (name == "health" || name == "origin") {
            while (own.contains(free_name)) free_name.insert(0, "exported_");
        }
        labels.push_back({free_name, value});
    }
    return labels;
}

template <bool as_info>
void add_causes(const ZoneSeries& out) {
    if (as_info && out.zone.settings->labels.empty()) return;
    for (const Finding& cause : causes_among(out.zone.findings)) {
        const Value* origin = cause.argument("origin");
        const LabelList labels{{"tag", std::string(cause.tag->name)},
                               {"health", std::string(to_text(health_of(cause)))},
                               {"origin", origin != nullptr ? origin->text() : out.zone.name.text()}};
        out.add(1, as_info ? with_user_labels_renamed(out.zone, labels) : labels);
    }
}

void add_trust(const ZoneSeries& out) {
    if (out.zone.trust == Trust::secure) out.add(1);
    if (out.zone.trust == Trust::insecure) out.add(0);
    if (out.zone.trust == Trust::bogus) out.add(-1);
}

void add_registration_expiry(const ZoneSeries& out) {
    if (const auto expiry = out.zone.registration ? out.zone.registration->expiry() : std::nullopt)
        out.add(expiry->time);
}

void add_registration_fetched(const ZoneSeries& out) {
    if (out.zone.registration && out.zone.registration->fetched != WallTime()) out.add(out.zone.registration->fetched);
}

template <auto field>
void add_zone_field(const ZoneSeries& out) {
    if (const auto& value = out.zone.*field) out.add(*value);
}

template <auto field>
void add_server_field(const ZoneSeries& out) {
    if (!out.zone.settings->server_metrics) return;
    for (const auto& status : out.zone.servers()) {
        const auto& [ns, address] = status.server;
        if (const auto& value = status.*field) out.add(*value, {{"ns", ns.text()}, {"address", address.text()}});
    }
}

struct ZoneGauge {
    const char* name;
    const char* help;
    void (*add_series)(const ZoneSeries&);
};

constexpr auto zone_gauges = std::to_array<ZoneGauge>({
    {"zonewarden_health", "0 ok, 1 degraded, 2 at risk, 3 down.", add_health},
    {"zonewarden_cause", "1 for each confirmed reason why the zone is not healthy.", add_causes<false>},
    {"zonewarden_cause_info", "1 for each zonewarden_cause of a zone with labels, with those labels.",
     add_causes<true>},
    {"zonewarden_findings", "Confirmed findings.", add_finding_counts},
    {"zonewarden_finding", "Instances of one confirmed tag of WARNING or above.", add_tags<false>},
    // PromQL can only copy labels that a rule names, and the shipped rules cannot know the user's.
    {"zonewarden_finding_info", "1 for each zonewarden_finding of a zone with labels, with those labels.",
     add_tags<true>},
    {"zonewarden_zone_info", "1, with the zone's own labels.",
     [](const ZoneSeries& out) { out.add(1, with_user_labels(out.zone)); }},
    {"zonewarden_interval_seconds", "The zone's shortest interval.",
     [](const ZoneSeries& out) { out.add(shortest_interval(*out.zone.settings)); }},
    {"zonewarden_last_run_timestamp_seconds", "When the zone's last run ended.", add_zone_field<&ZoneView::last_run>},
    {"zonewarden_rrsig_expiry_timestamp_seconds", "The earliest expiry seen on any of the zone's servers.",
     add_zone_field<&ZoneView::signature_expiry>},
    {"zonewarden_chain_of_trust", "1 secure, 0 insecure, -1 bogus.", add_trust},
    {"zonewarden_registration_expiry_timestamp_seconds", "When the domain's registration expires.",
     add_registration_expiry},
    {"zonewarden_registration_last_success_timestamp_seconds", "When the domain's registry last gave a good answer.",
     add_registration_fetched},
    {"zonewarden_server_up", "Whether the server answered with authority over UDP.",
     add_server_field<&ServerStatus::udp>},
    {"zonewarden_server_round_trip_seconds", "The server's round-trip time in the last run.",
     add_server_field<&ServerStatus::round_trip>},
    {"zonewarden_server_soa_serial", "The zone's serial on the server.", add_server_field<&ServerStatus::serial>},
    {"zonewarden_server_rrsig_expiry_timestamp_seconds", "The earliest expiry seen on the server.",
     add_server_field<&ServerStatus::signature_expiry>},
});

// One metric family for a batch of zones.
class ZoneBatch final : public prometheus::Collectable {
public:
    ZoneBatch(const ZoneGauge& gauge, std::span<const ZoneViews::value_type> zones) : gauge_(gauge), zones_(zones) {}

    std::vector<prometheus::MetricFamily> Collect() const override {
        std::vector<prometheus::MetricFamily> result{
            {.name = gauge_.name, .help = gauge_.help, .type = prometheus::MetricType::Gauge}};
        for (const auto& zone : zones_) gauge_.add_series({.zone = *zone, .family = result.front()});
        return result;
    }

private:
    ZoneGauge gauge_;
    std::span<const ZoneViews::value_type> zones_;
};

}  // namespace

// The text format requires a family's lines to be adjacent, so each family is one pass over the zones.
std::string ZoneMetrics::next_chunk() {
    while (family_ < zone_gauges.size()) {
        const auto batch = std::span(zones_).subspan(next_zone_, std::min(zones_per_batch, zones_.size() - next_zone_));
        auto text = prometheus::TextSerializer().Serialize(ZoneBatch(zone_gauges[family_], batch).Collect());
        // Only a family's first batch keeps the HELP and TYPE lines.
        if (next_zone_ > 0) text.erase(0, text.find('\n', text.find("# TYPE")) + 1);
        next_zone_ += batch.size();
        if (next_zone_ == zones_.size()) {
            next_zone_ = 0;
            ++family_;
        }
        if (!text.empty()) return text;
    }
    return {};
}

std::string_view severity_of(Level level) {
    switch (level) {
        case Level::critical: return "critical";
        case Level::error: return "error";
        case Level::warning: return "warning";
        default: return "notice";
    }
}

Duration shortest_interval(const ZoneSettings& settings) {
    if (settings.intervals.empty()) return settings.interval;
    std::optional<Duration> shortest;
    for (const auto* testcase : catalogue()) {
        if (settings.skip.contains(*testcase)) continue;
        shortest = std::min(shortest.value_or(Duration::max()), settings.interval_of(*testcase));
    }
    return shortest.value_or(settings.interval);
}

}  // namespace zonewarden::metrics
