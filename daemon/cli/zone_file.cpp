#include "daemon/cli/zone_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/config/values.hpp"
#include "engine/audit/audit.hpp"
#include "engine/base/text.hpp"
#include "engine/runner/offline.hpp"
#include "engine/testcases/content/content.hpp"
#include "engine/zonefile/reader.hpp"

namespace zonewarden {
namespace {

// A date alone means the start of that day in UTC.
WallTime parse_check_time(const std::string& text) {
    const bool is_rrsig_form = text.size() == 14 && std::all_of(text.begin(), text.end(), is_digit);
    std::string iso = text.find(':') == std::string::npos ? text + "T00:00" : text;
    if (is_rrsig_form) {
        iso = fmt::format("{}-{}-{}T{}:{}:{}", text.substr(0, 4), text.substr(4, 2), text.substr(6, 2),
                          text.substr(8, 2), text.substr(10, 2), text.substr(12, 2));
    }
    try {
        return parse_end_time(iso, {});
    } catch (const InputError&) {
        throw InputError({"--at"},
                         in_quotes(text) + " is not a time; write 2027-03-01, 2027-03-01T12:00:00Z or 20270301120000");
    }
}

}  // namespace

ZoneConfig zone_of_file(const CommandLine& line, const CheckOptions& options) {
    for (const std::string_view flag : {"zone-list", "name", "ns", "save", "restore"}) {
        if (line.has(flag)) throw InputError(fmt::format("--zone-file and --{} cannot be used together", flag));
    }
    if (line.operands().size() != 1) {
        throw InputError("--zone-file needs one zone; write `zonewarden check --zone-file FILE example.org`");
    }
    return options.settings_for({parse_domain(line.operands().front(), {})}).front();
}

Report check_zone_file(const CommandLine& line, const CheckOptions& options, const ZoneConfig& zone, UvClock& clock) {
    const WallTime now = line.has("at") ? parse_check_time(line.value("at")) : clock.wall_time();
    RunOptions run = options.run_options(*zone.settings);
    run.enabled = run.enabled & parse_test_selection({"content01+content02+content03+content04"}, {});
    if (run.enabled.empty()) throw InputError("--zone-file runs Content01 to Content04, and none of them is selected");

    content::give_summary(run, audit_zone(read_zone_file(line.value("zone-file"), zone.name), now).summary_at(now));
    return clock.run(check_offline(clock, options.config().engine, zone.name, std::move(run), now));
}

}  // namespace zonewarden
