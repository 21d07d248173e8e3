#include "engine/check/settings.hpp"

#include <algorithm>

namespace zonewarden {

bool Settings::has_public_root() const {
    static const Name public_servers("root-servers.net");
    return std::any_of(root.begin(), root.end(),
                       [](const Server& server) { return server.ns.is_below(public_servers); });
}

SessionOptions session_options(Name zone, const Settings& settings, const RunOptions& options) {
    const auto use_of = [&](Family family) {
        if (!settings.profile.enables(family)) return AddressUse::disabled;
        return options.blind[static_cast<std::size_t>(family)] ? AddressUse::blind : AddressUse::usable;
    };
    return {
        .zone = std::move(zone),
        .root = settings.root,
        .given_servers = options.given_servers,
        .family_use = {use_of(Family::ipv4), use_of(Family::ipv6)},
        .block_local_addresses =
            settings.has_public_root() && !settings.allow_local_addresses && options.given_servers.empty(),
        .retry = settings.profile.retry,
        .deadline = settings.deadline,
        .max_shared_age = options.max_shared_age,
        .record = options.record,
        .replay = options.replay,
        .replay_deadline = options.replay_deadline,
    };
}

}  // namespace zonewarden
