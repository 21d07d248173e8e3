#include "daemon/findings/observations.hpp"

#include "daemon/findings/packing.hpp"
#include "engine/runner/catalogue.hpp"
#include "engine/testcases/chain/chain01.hpp"

namespace zonewarden {
namespace {

bool covers(const TestSet& due, const TestSet& wanted) { return !wanted.empty() && (wanted - due).empty(); }

// Fills the values that this run did not measure from the previous status. A server that is down keeps no old
// measurements.
void fill_from_previous(ServerStatus& status, const ServerStatus& before, bool saw_all_signatures) {
    if (!status.udp) status.udp = before.udp;
    if (!status.tcp) status.tcp = before.tcp;
    if (status.udp == false) return;
    if (!status.round_trip) status.round_trip = before.round_trip;
    if (!status.serial) status.serial = before.serial;
    if (saw_all_signatures || !before.signature_expiry) return;
    status.signature_expiry = std::min(*before.signature_expiry, status.signature_expiry.value_or(WallTime::max()));
}

Topology merged_topology(const Topology& before, const Report& report, const RunOptions& options, const Plan& plan) {
    static const TestSet dnssec = TestSet::named("dnssec");
    const bool is_full_run = covers(options.due, plan.largest_group);
    const bool saw_all_signatures = covers(options.due, dnssec & plan.enabled) || covers(options.due, plan.enabled);

    Topology now{report.servers, report.delegation, report.parent};
    for (const ServerStatus& earlier : before.servers) {
        const auto same = std::find_if(now.servers.begin(), now.servers.end(),
                                       [&earlier](const ServerStatus& each) { return each.server == earlier.server; });
        if (same == now.servers.end()) {
            if (!is_full_run) now.servers.push_back(earlier);
        } else if (!options.blind[static_cast<std::size_t>(earlier.server.address.family())]) {
            fill_from_previous(*same, earlier, saw_all_signatures);
        }
    }
    std::sort(now.servers.begin(), now.servers.end(),
              [](const ServerStatus& left, const ServerStatus& right) { return left.server < right.server; });
    if (!is_full_run && now.delegation.empty()) now.delegation = before.delegation;
    if (!now.parent) now.parent = before.parent;
    return now;
}

Trust trust_after(Trust before, const Report& report, const Plan& plan, const DiffState& diff_state) {
    if (!plan.enabled.contains(chain01::testcase)) return Trust::unknown;
    const TestResult* result = report.result_of(chain01::testcase);
    const bool is_pending = std::any_of(diff_state.pending_changes.begin(), diff_state.pending_changes.end(),
                                        [](const PendingChange& each) { return each.testcase == &chain01::testcase; });
    if (result == nullptr || is_pending) return before;
    if (result->reported(chain01::bogus)) return Trust::bogus;
    if (result->reported(chain01::insecure)) return Trust::insecure;
    if (result->reported(chain01::secure)) return Trust::secure;
    return result->completion == Completion::not_applicable ? Trust::unknown : before;
}

}  // namespace

void update_observations(ZoneView& view, const Report& report, const RunOptions& options, const Plan& plan,
                         const DiffState& diff_state) {
    const Topology topology = merged_topology(view.topology(), report, options, plan);
    view.set_topology(topology);
    view.trust = trust_after(view.trust, report, plan, diff_state);

    bool any_answers = false;
    std::optional<WallTime> earliest;
    for (const ServerStatus& status : topology.servers) {
        any_answers = any_answers || status.udp == true;
        if (status.signature_expiry) earliest = std::min(*status.signature_expiry, earliest.value_or(WallTime::max()));
    }
    if (earliest || any_answers) view.signature_expiry = earliest;
}

void unpack_memory(BytesView memory, RunOptions& options) {
    for (Unpacker unpacker(memory); unpacker.more();) {
        const std::string testcase(unpacker.text());
        options.memory[testcase] = unpacker.text();
    }
}

bool has_new_memory(const TestResult& result, const RunOptions& options) {
    const auto before = options.memory.find(result.testcase->id);
    return result.memory && !result.memory_is_minor &&
           *result.memory != (before != options.memory.end() ? before->second : "");
}

Bytes pack_memory(const Report& report, const RunOptions& options) {
    auto memory = options.memory;
    for (const TestResult& result : report.results) {
        if (result.memory) memory[std::string(result.testcase->id)] = *result.memory;
    }
    Packer packer;
    for (const auto& [testcase, content] : memory) {
        if (!content.empty()) packer.text(testcase).text(content);
    }
    return packer.bytes();
}

}  // namespace zonewarden
