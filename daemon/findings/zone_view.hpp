#pragma once

#include <functional>
#include <memory>

#include "engine/report/report.hpp"

namespace zonewarden {

struct ZoneSettings;

// A finding that enough consecutive runs have reported. Its details are serialised (see packing.hpp) to save memory,
// because a daemon holds hundreds of thousands of findings.
struct ConfirmedFinding {
    ConfirmedFinding() = default;
    ConfirmedFinding(const Finding& finding, WallTime since);

    // The full finding, with its arguments and query.
    Finding unpack() const;
    // Finding::identity(), as computed by the release that raised the finding.
    std::string_view identity() const;
    // By test case, tag and identity.
    bool sorts_before(const ConfirmedFinding& other) const;
    bool operator==(const ConfirmedFinding&) const = default;

    const TestCase* testcase = nullptr;
    const Tag* tag = nullptr;
    Level level = Level::notice;
    bool flapping = false;
    WallTime first_seen;
    Bytes details;
    // A packed CoverageGaps: the servers that the test case could not examine when it last reported this finding.
    Bytes unexamined;
};

// The result of validating the DNSSEC chain of trust (RFC 4035, section 4.3).
enum class Trust : std::uint8_t { unknown, secure, insecure, bogus };

// "secure"
std::string_view to_text(Trust trust);

// A zone's parent, delegation and name servers, merged from the latest runs.
struct Topology {
    std::vector<ServerStatus> servers;
    Servers delegation;  // as the parent gives it; a name without an address is listed too
    std::optional<Name> parent;
};

// The monitor's state of one zone. A view is immutable, so any thread may read it; each run publishes a new one.
struct ZoneView {
    Topology topology() const;
    // Topology::servers alone, at half the cost.
    std::vector<ServerStatus> servers() const;
    void set_topology(const Topology& topology);
    // The highest level among the findings.
    std::optional<Level> worst() const;

    Name name;
    std::shared_ptr<const ZoneSettings> settings;
    std::vector<ConfirmedFinding> findings;  // NOTICE and above, by test case and tag
    std::optional<WallTime> last_run;        // when it ended; empty until the first
    std::optional<WallTime> signature_expiry;
    Trust trust = Trust::unknown;
    Bytes packed_topology;
};

using ZoneViews = std::vector<std::shared_ptr<const ZoneView>>;

}  // namespace zonewarden
