#include "daemon/cli/network_check.hpp"

#include <fmt/core.h>

#include <stdexcept>

namespace zonewarden {
namespace {

bool is_unusable(Reachability found) { return found == Reachability::down || found == Reachability::intercepted; }

}  // namespace

Task<Reachability> NetworkCheck::probe_family(Family family) {
    const auto index = static_cast<std::size_t>(family);
    const Reachability found = co_await engine_.probe(family);
    blind_.at(index) = is_unusable(found);
    if (found == Reachability::up) tcp_.at(index) = co_await engine_.probe(family, Protocol::tcp);
    co_return found;
}

Task<std::vector<std::string>> NetworkCheck::probe(bool has_source_address) {
    const auto found = co_await when_all(families, [this](Family family) { return probe_family(family); });
    if (contains(found, Reachability::intercepted) && !contains(found, Reachability::up)) {
        throw std::runtime_error(
            "DNS is intercepted, so nothing can be tested: queries to the root servers are answered, but not by a root "
            "server; use a network that does not redirect port 53, or correct the root hints");
    }
    if (contains(found, Reachability::down) && !contains(found, Reachability::up)) {
        throw std::runtime_error(fmt::format(
            "no root server answers, so nothing can be tested; check this host's network and firewall, {}and the "
            "root hints",
            has_source_address ? "the source address, " : ""));
    }

    std::vector<std::string> warnings;
    for (const Family family : families) {
        const auto index = static_cast<std::size_t>(family);
        const int version = family == Family::ipv4 ? 4 : 6;
        if (found.at(index) == Reachability::down) {
            warnings.push_back(
                fmt::format("no root server answers over IPv{0}, so IPv{0} addresses are not tested", version));
        } else if (found.at(index) == Reachability::intercepted) {
            warnings.push_back(
                fmt::format("DNS over IPv{0} is intercepted, so IPv{0} addresses are not tested", version));
        } else if (is_unusable(tcp_.at(index))) {
            warnings.push_back(fmt::format("TCP to port 53 over IPv{} is {}, so what needs it is not tested", version,
                                           tcp_.at(index) == Reachability::down ? "blocked" : "intercepted"));
        }
    }
    co_return warnings;
}

void NetworkCheck::mark_blind_spots(RunOptions& options) const {
    options.blind = blind_;
    for (std::size_t index = 0; index < tcp_.size(); ++index)
        options.tcp_blocked.at(index) = is_unusable(tcp_.at(index));
}

Task<> NetworkCheck::verify(Report& report) {
    for (const Family family : families) {
        if (!report.had_suspect_reply.at(static_cast<std::size_t>(family))) continue;
        if (co_await engine_.probe(family) != Reachability::intercepted) continue;
        report.local_failure = "DNS was intercepted during the run, so its findings may be wrong";
        co_return;
    }
}

}  // namespace zonewarden
