#pragma once

#include "engine/net/reply.hpp"
#include "engine/report/finding.hpp"

namespace zonewarden {

enum class Completion : std::uint8_t {
    complete,
    not_applicable,  // nothing to examine, such as the signatures of an unsigned zone; earlier findings are cleared
    skipped,         // an earlier failure made it pointless; earlier findings stay open
    inconclusive,    // cut off by the deadline, a limit or the monitor's own trouble; earlier findings stay open
};

struct TestResult {
    // Whether it reported this tag, at whatever level.
    bool reported(const Tag& tag) const;

    const TestCase* testcase = nullptr;
    Completion completion = Completion::complete;
    std::vector<Finding> findings;  // of RunOptions::min_level and above, in a fixed order
    std::vector<const Tag*> tags;
    // What it could not examine, sorted: addresses that were silent or not asked, names whose look-up failed.
    Addresses silent_addresses;
    Names unresolved_names;
    // Some of `silent_addresses` were not asked because of RunOptions::tcp_blocked.
    bool lacked_tcp = false;
    // What it wants back in RunOptions::memory next time. Nothing: keep what is stored.
    std::optional<Bytes> memory;
    // Only a time stamp in `memory` changed, which is not worth a write to disk.
    bool memory_is_minor = false;
};

// What one of the zone's servers showed in a run. A field is empty if the run did not ask for it.
struct ServerStatus {
    Server server;
    std::optional<bool> udp;  // answered the SOA query with authority
    std::optional<bool> tcp;
    std::optional<Duration> round_trip;
    std::optional<std::uint32_t> serial;
    std::optional<WallTime> signature_expiry;
};

struct Report {
    // The highest level among the findings.
    std::optional<Level> worst() const;
    const TestResult* result_of(const TestCase& testcase) const;

    Name zone;
    WallTime started;
    Duration duration{};
    // In catalogue order, with the run's own findings (system_testcase) last.
    std::vector<TestResult> results;
    std::vector<ServerStatus> servers;
    Servers delegation;  // as the parent gives it; a name without an address is listed too
    std::optional<Name> parent;
    std::size_t queries = 0;  // the distinct questions that this run sent
    // Some question over this family got no reply: the result is only true if the monitor's network was up.
    std::array<bool, families.size()> had_timeout{};
    // Some reply about the zone could have come from a resolver: the result is only true if nothing intercepts port 53.
    std::array<bool, families.size()> had_suspect_reply{};
    // One of these two happened over TCP, to a server that is not known to be down over UDP too.
    std::array<bool, families.size()> had_tcp_failure{};
    // The deadline, if it cut the run off.
    std::optional<Duration> missed_deadline;
    // Why this host could not do part of the work. Empty if it could.
    std::string local_failure;
    // All that the run relied on, shared answers included, if RunOptions::record is set.
    std::vector<RecordedExchange> exchanges;
};

}  // namespace zonewarden
