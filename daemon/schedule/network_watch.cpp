#include "daemon/schedule/network_watch.hpp"

#include <fmt/core.h>

#include "daemon/log/log.hpp"

namespace zonewarden {
namespace {

constexpr Duration probe_period_while_up = std::chrono::seconds(30);
constexpr Duration probe_period_while_down = std::chrono::seconds(5);
// However many runs meet silence, the root servers are asked no more often than this.
constexpr Duration least_probe_gap = std::chrono::seconds(2);
constexpr Duration shaky_probe_time = std::chrono::milliseconds(2500);
// How long a family that cannot be probed is left alone after nothing answered over it.
constexpr Duration unprobed_blindness = std::chrono::minutes(1);

}  // namespace

NetworkWatch::Path::Path(NetworkWatch& watch, Family which)
    : family(which), timer(watch.clock_, [this, &watch] { watch.probes_.spawn(watch.probe(*this)); }) {}

NetworkWatch::NetworkWatch(Clock& clock, Engine& engine, std::function<void()> on_change)
    : clock_(clock),
      engine_(engine),
      on_change_(std::move(on_change)),
      paths_{Path(*this, Family::ipv4), Path(*this, Family::ipv6)} {}

bool NetworkWatch::can_probe(Family family) const {
    const Settings& settings = engine_.settings();
    return settings.profile.enables(family) &&
           std::any_of(settings.root.begin(), settings.root.end(), [family](const Server& server) {
               return !server.address.empty() && server.address.family() == family;
           });
}

std::optional<bool> NetworkWatch::up(Family family) const {
    if (!engine_.settings().profile.enables(family)) return std::nullopt;
    const std::optional<bool> known = paths_[static_cast<std::size_t>(family)].up;
    return known && !can_probe(family) ? *known && usable() : known;
}

bool NetworkWatch::usable() const {
    bool any_works = false;
    for (const Path& path : paths_) {
        if (!can_probe(path.family)) continue;
        if (!path.up) return false;
        any_works = any_works || *path.up;
    }
    return any_works;
}

std::array<bool, families.size()> NetworkWatch::blind() const {
    std::array<bool, families.size()> result{};
    for (const Path& path : paths_) {
        const bool is_blind = can_probe(path.family) ? path.up == false : clock_.now() < path.blind_until;
        result[static_cast<std::size_t>(path.family)] = is_blind && engine_.settings().profile.enables(path.family);
    }
    return result;
}

void NetworkWatch::probe_all() {
    for (Path& path : paths_) {
        if (can_probe(path.family)) want_probe(path);
    }
}

void NetworkWatch::tick(bool runs_in_progress) {
    const std::uint64_t queries = engine_.counters().queries;
    const bool asking = std::exchange(queries_, queries) != queries && runs_in_progress;
    for (Path& path : paths_) {
        const bool answered = saw_new_replies(path);
        // An outage may be over by the end of the run, so look while it lasts.
        if (asking && !answered && path.up == true && can_probe(path.family)) want_probe(path);
    }
}

void NetworkWatch::note_stall() {
    for (Path& path : paths_) path.down_until = clock_.now();
}

bool NetworkWatch::saw_new_replies(Path& path) {
    const std::uint64_t replies = engine_.counters().replies[static_cast<std::size_t>(path.family)];
    if (std::exchange(path.replies, replies) == replies) return false;
    path.last_reply = clock_.now();
    if (!can_probe(path.family)) set_up(path, true);
    return true;
}

void NetworkWatch::want_probe(Path& path) {
    if (path.probes_started != path.probes_ended) {
        path.wanted_again = true;
    } else {
        path.timer.start_at(std::max(clock_.now(), path.last_probe + least_probe_gap));
    }
}

Task<> NetworkWatch::probe(Path& path) {
    ++path.probes_started;
    path.last_probe = clock_.now();
    // If this host cannot even ask, that is blindness too.
    const bool works = co_await engine_.probe(path.family) == Reachability::up;
    ++path.probes_ended;

    const Instant now = clock_.now();
    if (!works || path.up == false) path.down_until = now;
    if (now - path.last_probe > shaky_probe_time) path.shaky_until = now;
    if (can_probe(path.family)) {
        set_up(path, works);
        path.timer.start(works ? probe_period_while_up : probe_period_while_down);
    }
    if (std::exchange(path.wanted_again, false)) want_probe(path);
    path.waiters.wake_all();
}

void NetworkWatch::set_up(Path& path, bool works) {
    const std::optional<bool> before = std::exchange(path.up, works);
    if (before == works) return;
    const std::string_view name = path.family == Family::ipv4 ? "IPv4" : "IPv6";
    if (!works) {
        log_warning(fmt::format("no {} answers over {} from this host; {} servers are left unexamined until one does",
                                can_probe(path.family) ? "root server" : "server", name, name));
    } else if (before) {
        log_info(fmt::format("{} works again", name));
    }
    on_change_();
}

NetworkWatch::Verdict NetworkWatch::judge_by_replies(Path& path, Instant run_started) {
    saw_new_replies(path);
    if (path.down_until >= run_started) return Verdict::worthless;
    if (path.last_reply >= run_started) return Verdict::sound;
    path.blind_until = clock_.now() + unprobed_blindness;
    set_up(path, false);
    return Verdict::worthless;
}

Task<NetworkWatch::Verdict> NetworkWatch::judge_silence(Family family, Instant run_started) {
    Path& path = path_of(family);
    if (!can_probe(family)) co_return judge_by_replies(path, run_started);

    const auto had_outage = [&] { return path.up == false || path.down_until > run_started; };
    const std::uint64_t needed = path.probes_started + 1;
    if (!had_outage()) want_probe(path);
    while (!had_outage() && path.probes_ended < needed) co_await path.waiters.wait();
    if (had_outage()) co_return Verdict::worthless;
    co_return path.shaky_until > run_started ? Verdict::shaky : Verdict::sound;
}

}  // namespace zonewarden
