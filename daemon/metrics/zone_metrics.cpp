// 100,000 zones have over two million series. prometheus-cpp needs more than a microsecond for each and wants a whole
// family in memory, so these lines are written directly.
#include <fmt/core.h>

#include <array>
#include <charconv>
#include <unordered_map>

#include "daemon/config/zone_settings.hpp"
#include "daemon/findings/packing.hpp"
#include "daemon/metrics/metrics.hpp"
#include "engine/base/text.hpp"
#include "engine/runner/catalogue.hpp"

namespace zonewarden::http {
namespace {

constexpr std::size_t piece_size = 65536;
constexpr std::size_t max_remembered_texts = 4096;

void append_label(std::string& labels, std::string_view name, std::string_view value) {
    labels += ',';
    labels += name;
    labels += "=\"";
    const auto needs_escape = [](char letter) { return letter == '\\' || letter == '"' || letter == '\n'; };
    if (std::none_of(value.begin(), value.end(), needs_escape)) {
        labels += value;
    } else {
        for (const char letter : value) {
            if (needs_escape(letter)) labels += '\\';
            labels += letter == '\n' ? 'n' : letter;
        }
    }
    labels += '"';
}

// Many zones share a few servers and settings, so what derives from those is worked out once.
template <class Key, class Value>
class Remembered {
public:
    template <class Make>
    const Value& get(const Key& key, Make make) {
        if (const auto found = values_.find(key); found != values_.end()) return found->second;
        if (values_.size() >= max_remembered_texts) values_.clear();
        return values_.emplace(key, make()).first->second;
    }

private:
    std::unordered_map<Key, Value> values_;
};

class ZoneWriter {
public:
    ZoneWriter(const ZoneViews& zones, const Sink& sink) : zones_(zones), sink_(sink) {
        std::string label;
        for (const auto& zone : zones) {
            label.clear();
            append_label(label, "zone", zone->name.text());
            label.front() = '{';
            zone_labels_.append(label) += '\n';
        }
    }

    // The format wants a family's lines together, so each family is one pass over the zones.
    template <class WriteZone>
    void family(std::string_view name, std::string_view help, WriteZone write_zone) {
        name_ = name;
        write(fmt::format("# HELP {0} {1}\n# TYPE {0} gauge\n", name, help));
        std::string_view zone_labels = zone_labels_;
        for (std::size_t index = 0; index < zones_.size(); ++index) {
            if (!open_) return;
            prefetch_after(index);
            const auto& zone = zones_[index];
            zone_label_ = take_line(zone_labels);
            write_zone(*zone);
            if (written_ >= piece_size) flush();
        }
    }

    // `value_of` gives an optional number for a ServerStatus.
    template <class ValueOf>
    void server_family(std::string_view name, std::string_view help, ValueOf value_of) {
        family(name, help, [&](const ZoneView& zone) {
            if (!zone.settings->server_metrics) return;
            zone.for_each_server_status([&](BytesView server, const ServerStatus& status) {
                if (const auto value = value_of(status)) {
                    sample(*value,
                           server_labels_.get(server, [server] { return labels_of(Unpacker(server).server()); }));
                }
            });
        });
    }

    // For the next sample, after the zone's name.
    void label(std::string_view name, std::string_view value) { append_label(labels_, name, value); }

    template <class Number>
    void sample(Number value) {
        sample(value, labels_);
        labels_.clear();
    }

    // `labels` come from append_label().
    template <class Number>
    void sample(Number value, std::string_view labels) {
        std::array<char, 32> digits{};
        char* end = std::to_chars(digits.data(), &digits.back(), value).ptr;
        *end++ = '\n';
        write(name_, zone_label_, labels, std::string_view("} "), std::string_view(digits.data(), end));
    }

    bool flush() {
        open_ = open_ && sink_({text_.data(), std::exchange(written_, 0)});
        return open_;
    }

private:
    template <class... Parts>
    void write(const Parts&... parts) {
        const std::size_t size = written_ + (parts.size() + ...);
        if (size > text_.size()) text_.resize(size + piece_size);
        ((written_ += parts.copy(&text_[written_], parts.size())), ...);
    }

    // The views lie all over the heap, and waiting for them would take longer than writing their lines.
    void prefetch_after(std::size_t index) const {
        constexpr std::size_t ahead = 4;
        constexpr std::size_t cache_line = 64;
        if (index + 2 * ahead >= zones_.size()) return;
        const auto prefetch = [](const void* start, std::size_t size) {
            for (std::size_t at = 0; at < size; at += cache_line)
                __builtin_prefetch(static_cast<const char*>(start) + at);
        };
        prefetch(zones_[index + 2 * ahead].get(), sizeof(ZoneView));
        const ZoneView& soon = *zones_[index + ahead];
        prefetch(soon.packed_topology.data(), soon.packed_topology.size());
        prefetch(soon.findings.data(), soon.findings.size() * sizeof(ConfirmedFinding));
    }

    static std::string labels_of(const Server& server) {
        std::string labels;
        append_label(labels, "ns", server.ns.text());
        append_label(labels, "address", server.address.text());
        return labels;
    }

    const ZoneViews& zones_;
    const Sink& sink_;
    std::string zone_labels_;  // a line for each zone, as every family needs it
    bool open_ = true;
    std::string text_;
    std::size_t written_ = 0;  // the part of text_ in use
    std::string_view name_;
    std::string_view zone_label_;
    std::string labels_;
    Remembered<BytesView, std::string> server_labels_;
};

std::optional<std::int64_t> unix_time(std::optional<WallTime> time) {
    return time ? std::optional(time->time_since_epoch().count()) : std::nullopt;
}

void add_own_labels(ZoneWriter& out, const ZoneView& zone) {
    for (const auto& [name, value] : zone.settings->labels) out.label(name, value);
}

void write_tags(ZoneWriter& out, const ZoneView& zone, bool with_own_labels) {
    // A repeated series would make Prometheus drop samples, so equal labels are merged whatever the order.
    std::map<std::tuple<std::string_view, std::string_view, Level>, int> instances;
    for (const auto& finding : zone.findings) {
        if (finding.level >= Level::warning) ++instances[{finding.testcase->id, finding.tag->name, finding.level}];
    }
    for (const auto& [key, count] : instances) {
        const auto& [testcase, tag, level] = key;
        out.label("testcase", testcase);
        out.label("tag", tag);
        out.label("severity", severity_of(level));
        if (with_own_labels) add_own_labels(out, zone);
        out.sample(with_own_labels ? 1 : count);
    }
}

void write_findings(ZoneWriter& out) {
    std::vector<std::pair<Level, std::string>> severities;
    for (const Level level : event_levels) {
        append_label(severities.emplace_back(level, "").second, "severity", severity_of(level));
    }
    out.family("zonewarden_findings", "Confirmed findings.", [&](const ZoneView& zone) {
        if (!zone.last_run && zone.findings.empty()) return;
        for (const auto& [level, label] : severities) {
            const auto at_level = [wanted = level](const ConfirmedFinding& each) { return each.level == wanted; };
            out.sample(std::count_if(zone.findings.begin(), zone.findings.end(), at_level), label);
        }
    });
    out.family("zonewarden_finding", "Instances of one confirmed tag of WARNING or above.",
               [&](const ZoneView& zone) { write_tags(out, zone, false); });
    // PromQL can only copy labels that a rule names, and the rules cannot know the user's.
    out.family("zonewarden_finding_info", "1 for each zonewarden_finding of a zone with labels, with those labels.",
               [&](const ZoneView& zone) {
                   if (!zone.settings->labels.empty()) write_tags(out, zone, true);
               });
}

void write_zones(ZoneWriter& out) {
    out.family("zonewarden_zone_info", "1, with the zone's own labels.", [&](const ZoneView& zone) {
        add_own_labels(out, zone);
        out.sample(1);
    });
    Remembered<const ZoneSettings*, Duration> intervals;
    out.family("zonewarden_interval_seconds", "The zone's shortest interval.", [&](const ZoneView& zone) {
        const auto interval = intervals.get(zone.settings.get(), [&] { return shortest_interval(*zone.settings); });
        out.sample(std::chrono::duration<double>(interval).count());
    });
    out.family("zonewarden_last_run_timestamp_seconds", "When the zone's last run ended.", [&](const ZoneView& zone) {
        if (const auto time = unix_time(zone.last_run)) out.sample(*time);
    });
    out.family("zonewarden_rrsig_expiry_timestamp_seconds", "The earliest expiry seen on any of the zone's servers.",
               [&](const ZoneView& zone) {
                   if (const auto time = unix_time(zone.signature_expiry)) out.sample(*time);
               });
    out.family("zonewarden_chain_of_trust", "1 secure, 0 insecure, -1 bogus.", [&](const ZoneView& zone) {
        if (zone.trust == Trust::secure) out.sample(1);
        if (zone.trust == Trust::insecure) out.sample(0);
        if (zone.trust == Trust::bogus) out.sample(-1);
    });
}

void write_servers(ZoneWriter& out) {
    out.server_family(
        "zonewarden_server_up", "Whether the server answered with authority over UDP.",
        [](const ServerStatus& status) { return status.udp ? std::optional(*status.udp ? 1 : 0) : std::nullopt; });
    out.server_family("zonewarden_server_round_trip_seconds", "The server's round-trip time in the last run.",
                      [](const ServerStatus& status) -> std::optional<double> {
                          if (!status.round_trip) return std::nullopt;
                          const auto rounded = std::chrono::round<std::chrono::microseconds>(*status.round_trip);
                          return std::chrono::duration<double>(rounded).count();
                      });
    out.server_family("zonewarden_server_soa_serial", "The zone's serial on the server.",
                      [](const ServerStatus& status) { return status.serial; });
    out.server_family("zonewarden_server_rrsig_expiry_timestamp_seconds", "The earliest expiry seen on the server.",
                      [](const ServerStatus& status) { return unix_time(status.signature_expiry); });
}

}  // namespace

bool write_zone_metrics(const ZoneViews& zones, const Sink& sink) {
    ZoneWriter out(zones, sink);
    write_findings(out);
    write_zones(out);
    write_servers(out);
    return out.flush();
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

}  // namespace zonewarden::http
