#pragma once

#include <map>

#include "daemon/config/content_source.hpp"
#include "engine/audit/audit.hpp"
#include "engine/audit/fingerprint.hpp"
#include "engine/check/settings.hpp"
#include "engine/zonefile/reader.hpp"

namespace zonewarden {

// What is known about the content of one zone. The zone itself is in memory only during refresh().
class ZoneContent {
public:
    ZoneContent(Name zone, ContentSource source) : zone_(std::move(zone)), source_(std::move(source)) {}

    const Name& zone() const { return zone_; }
    const ContentSource& source() const { return source_; }

    // Reads and audits the zone if its serial or its file has changed, and compares it with the copies of those of
    // `servers` that have the same serial. It blocks, for minutes at worst. A failure becomes part of the summary.
    void refresh(const std::vector<ServerStatus>& servers, const std::stop_token& stop);
    // Hands a run the summary for `now`, with the targets whose turn it is.
    void give_to(RunOptions& options, WallTime now) const;

private:
    void refresh_from_file(const std::stop_token& stop);
    void refresh_from_primary(const std::stop_token& stop);
    void examine(const CompactZone& zone, const std::stop_token& stop);
    void compare_copies(const std::vector<ServerStatus>& servers, const std::stop_token& stop);

    const Name zone_;
    const ContentSource source_;
    std::string read_error_;  // empty if the last attempt worked
    std::vector<FileVersion> files_;
    std::optional<ZoneAudit> audit_;
    ZoneFingerprint fingerprint_;
    std::vector<Target> targets_;
    // The names that differ on each server that has been asked for this version. None if it refused the transfer.
    std::map<Server, std::optional<Tally>> copies_;
};

}  // namespace zonewarden
