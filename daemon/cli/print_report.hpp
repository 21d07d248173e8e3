#pragma once

#include "daemon/cli/terminal.hpp"
#include "engine/report/report.hpp"

namespace zonewarden {

// 0 pass, 1 warning, 2 error or critical, 3 could not run.
int exit_status_of(const Report& report);

struct ReportStyle {
    Level level = Level::notice;  // the lowest level that is shown
    std::uint16_t port = 53;      // for the dig commands
    Palette palette{false};
};

// One line.
std::string report_as_json(const Report& report, const ReportStyle& style);
// `ignored` is the number of findings that the zone's ignore rules removed.
std::string report_as_text(const Report& report, const ReportStyle& style, std::size_t ignored = 0);

// "1 zone", "2 zones".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace zonewarden
