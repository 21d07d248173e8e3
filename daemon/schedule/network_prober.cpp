#include "daemon/schedule/network_prober.hpp"

#include <fmt/core.h>

#include "daemon/log/log.hpp"

namespace zonewarden {
namespace {

constexpr Duration probe_period_while_up = std::chrono::seconds(30);
constexpr Duration probe_period_while_down = std::chrono::seconds(5);
// However many runs have time-outs, the root servers are probed no more often than this.
constexpr Duration min_probe_gap = std::chrono::seconds(2);
constexpr Duration slow_probe_time = std::chrono::milliseconds(2500);
// How long to skip a family that cannot be probed, after no server answered over it.
constexpr Duration unprobed_family_backoff = std::chrono::minutes(1);

}  // namespace

NetworkProber::FamilyState::FamilyState(NetworkProber& prober, Family which)
    : family(which), timer(prober.clock_, [this, &prober] { prober.probes_.spawn(prober.probe(*this)); }) {}

NetworkProber::NetworkProber(Clock& clock, Engine& engine, std::function<void()> on_change)
    : clock_(clock),
      engine_(engine),
      on_change_(std::move(on_change)),
      states_{FamilyState(*this, Family::ipv4), FamilyState(*this, Family::ipv6)} {}

bool NetworkProber::can_probe(Family family) const {
    const Settings& settings = engine_.settings();
    return settings.profile.enables(family) &&
           std::any_of(settings.root.begin(), settings.root.end(), [family](const Server& server) {
               return !server.address.empty() && server.address.family() == family;
           });
}

std::optional<bool> NetworkProber::up(Family family) const {
    if (!engine_.settings().profile.enables(family)) return std::nullopt;
    const std::optional<bool> known = states_[static_cast<std::size_t>(family)].up;
    return known && !can_probe(family) ? *known && usable() : known;
}

bool NetworkProber::usable() const {
    bool any_works = false;
    for (const FamilyState& state : states_) {
        if (!can_probe(state.family)) continue;
        if (!state.up) return false;
        any_works = any_works || *state.up;
    }
    return any_works;
}

std::array<bool, families.size()> NetworkProber::families_down() const {
    std::array<bool, families.size()> result{};
    for (const FamilyState& state : states_) {
        const bool is_down = can_probe(state.family) ? state.up == false : clock_.now() < state.skip_until;
        result[static_cast<std::size_t>(state.family)] = is_down && engine_.settings().profile.enables(state.family);
    }
    return result;
}

void NetworkProber::probe_all() {
    for (FamilyState& state : states_) {
        if (can_probe(state.family)) request_probe(state);
    }
}

void NetworkProber::tick(bool runs_in_progress) {
    const std::uint64_t queries = engine_.counters().queries;
    const bool asking = std::exchange(queries_, queries) != queries && runs_in_progress;
    for (FamilyState& state : states_) {
        const bool answered = saw_new_replies(state);
        // Queries go out and nothing comes back. Probe now, because a short outage may be over by the end of the run.
        if (asking && !answered && state.up == true && can_probe(state.family)) request_probe(state);
    }
}

void NetworkProber::note_pause() {
    for (FamilyState& state : states_) state.last_down = clock_.now();
}

bool NetworkProber::saw_new_replies(FamilyState& state) {
    const std::uint64_t replies = engine_.counters().replies[static_cast<std::size_t>(state.family)];
    if (std::exchange(state.replies, replies) == replies) return false;
    state.last_reply = clock_.now();
    if (!can_probe(state.family)) set_state(state, true);
    return true;
}

void NetworkProber::request_probe(FamilyState& state) {
    if (state.probes_started != state.probes_ended) {
        state.probe_again = true;
    } else {
        state.timer.start_at(std::max(clock_.now(), state.last_probe + min_probe_gap));
    }
}

Task<> NetworkProber::probe(FamilyState& state) {
    ++state.probes_started;
    state.last_probe = clock_.now();
    // A local error, such as a lack of sockets, also counts as down.
    const bool works = co_await engine_.probe(state.family) == Reachability::up;
    ++state.probes_ended;

    const Instant now = clock_.now();
    if (!works || state.up == false) state.last_down = now;
    if (now - state.last_probe > slow_probe_time) state.last_slow_probe = now;
    if (can_probe(state.family)) {
        set_state(state, works);
        state.timer.start(works ? probe_period_while_up : probe_period_while_down);
    }
    if (std::exchange(state.probe_again, false)) request_probe(state);
    state.waiters.wake_all();
}

void NetworkProber::set_state(FamilyState& state, bool works) {
    const std::optional<bool> before = std::exchange(state.up, works);
    if (before == works) return;
    const std::string_view name = state.family == Family::ipv4 ? "IPv4" : "IPv6";
    if (!works) {
        log_warning(fmt::format("no {} answers over {} from this host; {} servers are not checked until one does",
                                can_probe(state.family) ? "root server" : "server", name, name));
    } else if (before) {
        log_info(fmt::format("{} works again", name));
    }
    on_change_();
}

NetworkProber::Quality NetworkProber::quality_from_replies(FamilyState& state, Instant run_started) {
    saw_new_replies(state);
    if (state.last_down >= run_started) return Quality::down;
    if (state.last_reply >= run_started) return Quality::good;
    state.skip_until = clock_.now() + unprobed_family_backoff;
    set_state(state, false);
    return Quality::down;
}

Task<NetworkProber::Quality> NetworkProber::quality_since(Family family, Instant run_started) {
    FamilyState& state = state_of(family);
    if (!can_probe(family)) co_return quality_from_replies(state, run_started);

    const auto had_outage = [&] { return state.up == false || state.last_down > run_started; };
    const std::uint64_t needed = state.probes_started + 1;
    if (!had_outage()) request_probe(state);
    while (!had_outage() && state.probes_ended < needed) co_await state.waiters.wait();
    if (had_outage()) co_return Quality::down;
    co_return state.last_slow_probe > run_started ? Quality::slow : Quality::good;
}

}  // namespace zonewarden
