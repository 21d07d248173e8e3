#include "daemon/findings/zone_view.hpp"

#include <algorithm>
#include <tuple>

#include "daemon/findings/packing.hpp"
#include "engine/check/testcase.hpp"
#include "engine/testcases/health/health01.hpp"

namespace zonewarden {
namespace {

// An optional number is packed as 0 if it is empty, and else as one more than its value.
template <class T, class ToNumber>
void pack_optional(Packer& packer, const std::optional<T>& value, ToNumber to_number) {
    packer.number(value ? static_cast<std::uint64_t>(to_number(*value)) + 1 : 0);
}

template <class T, class Number = T>
std::optional<T> unpack_optional(Unpacker& unpacker) {
    const std::uint64_t number = unpacker.number();
    if (number == 0) return std::nullopt;
    return T(static_cast<Number>(number - 1));
}

void unpack_measurements(Unpacker& unpacker, ServerStatus& status) {
    status.udp = unpack_optional<bool>(unpacker);
    status.tcp = unpack_optional<bool>(unpacker);
    status.round_trip = unpack_optional<Duration>(unpacker);
    status.serial = unpack_optional<std::uint32_t>(unpacker);
    status.signature_expiry = unpack_optional<WallTime, std::chrono::seconds>(unpacker);
}

std::vector<ServerStatus> unpack_statuses(Unpacker& unpacker) {
    std::vector<ServerStatus> servers(unpacker.count());
    for (ServerStatus& status : servers) {
        status.server = unpacker.server();
        unpack_measurements(unpacker, status);
    }
    return servers;
}

}  // namespace

ConfirmedFinding::ConfirmedFinding(const Finding& finding, WallTime since)
    : testcase(finding.testcase), tag(finding.tag), level(finding.level), first_seen(since) {
    Packer packer;
    packer.text(finding.identity()).arguments(finding.arguments);
    if (finding.query) packer.query(*finding.query);
    details = packer.bytes();
}

Finding ConfirmedFinding::unpack() const {
    Unpacker unpacker(details);
    unpacker.text();
    Finding finding{.testcase = testcase, .tag = tag, .level = level, .arguments = unpacker.arguments()};
    if (unpacker.more()) finding.query = unpacker.query();
    return finding;
}

std::string_view ConfirmedFinding::identity() const { return Unpacker(details).text(); }

Health ConfirmedFinding::health() const { return testcase == &health01::testcase ? health_of(unpack()) : Health::ok; }

bool ConfirmedFinding::sorts_before(const ConfirmedFinding& other) const {
    return std::tuple(testcase->id, tag->name, identity()) <
           std::tuple(other.testcase->id, other.tag->name, other.identity());
}

std::vector<Finding> causes_among(const std::vector<ConfirmedFinding>& findings) {
    std::vector<Finding> causes;
    for (const ConfirmedFinding& finding : findings) {
        if (finding.health() != Health::ok) causes.push_back(finding.unpack());
    }
    std::sort(causes.begin(), causes.end(), [](const Finding& left, const Finding& right) {
        return std::pair(health_of(right), left.tag->name) < std::pair(health_of(left), right.tag->name);
    });
    return causes;
}

std::string_view to_text(Trust trust) {
    constexpr std::array<std::string_view, 4> names{"unknown", "secure", "insecure", "bogus"};
    return names[static_cast<std::size_t>(trust)];
}

void ZoneView::set_topology(const Topology& topology) {
    Packer packer;
    packer.number(topology.servers.size());
    for (const ServerStatus& status : topology.servers) {
        packer.server(status.server);
        pack_optional(packer, status.udp, std::identity());
        pack_optional(packer, status.tcp, std::identity());
        pack_optional(packer, status.round_trip, [](Duration time) { return time.count(); });
        pack_optional(packer, status.serial, std::identity());
        pack_optional(packer, status.signature_expiry, [](WallTime time) { return time.time_since_epoch().count(); });
    }
    packer.servers(topology.delegation);
    if (topology.parent) packer.name(*topology.parent);
    packed_topology = packer.bytes();
}

Topology ZoneView::topology() const {
    Unpacker unpacker(packed_topology);
    Topology topology;
    topology.servers = unpack_statuses(unpacker);
    topology.delegation = unpacker.servers();
    if (unpacker.more()) topology.parent = unpacker.name();
    return topology;
}

std::vector<ServerStatus> ZoneView::servers() const {
    Unpacker unpacker(packed_topology);
    return unpack_statuses(unpacker);
}

std::optional<Level> ZoneView::worst() const {
    std::optional<Level> highest;
    for (const ConfirmedFinding& finding : findings) highest = std::max(highest, std::optional(finding.level));
    return highest;
}

Health ZoneView::health() const {
    Health highest = Health::ok;
    for (const ConfirmedFinding& finding : findings) highest = std::max(highest, finding.health());
    return highest == Health::ok && !health_checked ? Health::unknown : highest;
}

}  // namespace zonewarden
