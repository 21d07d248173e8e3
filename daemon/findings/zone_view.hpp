#pragma once

#include <functional>
#include <memory>

#include "engine/report/report.hpp"

namespace zonewarden {

struct ZoneSettings;

// A finding that enough runs agreed on. Its details are packed, because a daemon holds some hundred thousand.
struct ConfirmedFinding {
    ConfirmedFinding() = default;
    ConfirmedFinding(const Finding& finding, WallTime since);

    // With its arguments and query, and so its message() and servers().
    Finding unpack() const;
    // Finding::identity(), as the release that found it had it.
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
    // What its test case could not examine when it last saw the finding.
    Bytes unexamined;
};

enum class Trust : std::uint8_t { unknown, secure, insecure, bogus };

// "secure"
std::string_view to_text(Trust trust);

// The latest that runs have seen of a zone's servers, whichever test cases they ran.
struct Topology {
    std::vector<ServerStatus> servers;
    Servers delegation;  // as the parent gives it; a name without an address is listed too
    std::optional<Name> parent;
};

// All that is known of one zone. A view never changes; the monitor replaces it after each run.
struct ZoneView {
    Topology topology() const;
    // Topology::servers alone, at half the cost.
    std::vector<ServerStatus> servers() const;
    // Cheaper still: each status comes without its server, which is left for Unpacker::server().
    void for_each_reading(const std::function<void(BytesView, const ServerStatus&)>& visit) const;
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
