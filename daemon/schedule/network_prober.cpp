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
// A connection costs a root server more than a datagram does.
constexpr Duration tcp_probe_period_while_up = std::chrono::minutes(5);
constexpr Duration tcp_probe_period_while_down = std::chrono::seconds(30);
constexpr Duration min_tcp_probe_gap = std::chrono::seconds(5);
// How long to skip a family that cannot be probed, after no server answered over it.
constexpr Duration unprobed_family_backoff = std::chrono::minutes(1);

std::string_view display_name(Family family) { return family == Family::ipv4 ? "IPv4" : "IPv6"; }

}  // namespace

NetworkProber::FamilyState::FamilyState(NetworkProber& prober, Family which, Protocol over)
    : family(which), protocol(over), timer(prober.clock_, [this, &prober] {
          prober.probes_.spawn(protocol == Protocol::udp ? prober.probe(*this) : prober.probe_tcp(*this));
      }) {}

NetworkProber::NetworkProber(Clock& clock, Engine& engine, std::function<void()> on_change)
    : clock_(clock),
      engine_(engine),
      on_change_(std::move(on_change)),
      states_{FamilyState(*this, Family::ipv4, Protocol::udp), FamilyState(*this, Family::ipv6, Protocol::udp)},
      tcp_states_{FamilyState(*this, Family::ipv4, Protocol::tcp), FamilyState(*this, Family::ipv6, Protocol::tcp)},
      congestion_(clock, engine) {}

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

std::optional<bool> NetworkProber::tcp_up(Family family) const {
    if (!can_probe(family) || up(family) != true) return std::nullopt;
    return tcp_states_[static_cast<std::size_t>(family)].up;
}

void NetworkProber::mark_blind_spots(RunOptions& options) const {
    options.blind = families_down();
    for (const Family family : families)
        options.tcp_blocked[static_cast<std::size_t>(family)] = tcp_up(family) == false;
}

void NetworkProber::probe_all() {
    for (FamilyState& state : states_) {
        if (can_probe(state.family)) request_probe(state);
    }
}

void NetworkProber::tick(bool runs_in_progress) {
    congestion_.tick();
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
        const Duration gap = state.protocol == Protocol::udp ? min_probe_gap : min_tcp_probe_gap;
        state.timer.start_at(std::max(clock_.now(), state.last_probe + gap));
    }
}

Task<> NetworkProber::probe(FamilyState& state) {
    ++state.probes_started;
    state.last_probe = clock_.now();
    const Reachability found = co_await engine_.probe(state.family);
    // A local error, such as a lack of sockets, also counts as down.
    const bool works = found == Reachability::up;

    const Instant now = clock_.now();
    if (!works || state.up == false) state.last_down = now;
    if (now - state.last_probe > slow_probe_time) state.last_slow_probe = now;
    if (can_probe(state.family)) {
        if (works && state.up != true) request_probe(tcp_states_[static_cast<std::size_t>(state.family)]);
        set_state(state, works, found == Reachability::intercepted);
        state.timer.start(works ? probe_period_while_up : probe_period_while_down);
    }
    end_probe(state);
}

Task<> NetworkProber::probe_tcp(FamilyState& state) {
    ++state.probes_started;
    state.last_probe = clock_.now();
    const FamilyState& udp = state_of(state.family);
    Reachability found = Reachability::unknown;
    if (udp.up == true) found = co_await engine_.probe(state.family, Protocol::tcp);
    // TCP itself is only blocked if UDP worked all the while.
    if (found != Reachability::up && found != Reachability::unknown &&
        co_await quality_since(state.family, state.last_probe) == Quality::down) {
        found = Reachability::unknown;
    }

    const bool works = found == Reachability::up;
    if (!works || state.up == false) state.last_down = clock_.now();
    if (found != Reachability::unknown) set_tcp_state(state, found);
    state.timer.start(works ? tcp_probe_period_while_up : tcp_probe_period_while_down);
    end_probe(state);
}

void NetworkProber::end_probe(FamilyState& state) {
    ++state.probes_ended;
    if (std::exchange(state.probe_again, false)) request_probe(state);
    state.waiters.wake_all();
}

void NetworkProber::set_state(FamilyState& state, bool works, bool intercepted) {
    const std::optional<bool> before = std::exchange(state.up, works);
    if (std::exchange(state.intercepted, intercepted) == intercepted && before == works) return;
    const std::string_view name = display_name(state.family);
    if (intercepted) {
        log_warning(
            fmt::format("DNS over {0} is intercepted: queries to the root servers are answered, but not by a root "
                        "server; {0} servers are not checked until that ends",
                        name));
    } else if (!works) {
        log_warning(fmt::format("no {} answers over {} from this host; {} servers are not checked until one does",
                                can_probe(state.family) ? "root server" : "server", name, name));
    } else if (before) {
        log_info(fmt::format("{} works again", name));
    }
    on_change_();
}

void NetworkProber::set_tcp_state(FamilyState& state, Reachability found) {
    const bool works = found == Reachability::up;
    const std::optional<bool> before = std::exchange(state.up, works);
    if (before == works) return;
    if (!works) {
        log_warning(fmt::format(
            "TCP to port 53 over {} is {}; what needs TCP is not checked until a root server answers over it",
            display_name(state.family), found == Reachability::intercepted ? "intercepted" : "blocked"));
    } else if (before) {
        log_info(fmt::format("TCP over {} works again", display_name(state.family)));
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

Task<NetworkProber::Quality> NetworkProber::quality_during(const Report& report, const RunOptions& options,
                                                           Instant run_started) {
    std::vector<Task<Quality>> probes;
    for (const Family family : families) {
        const auto index = static_cast<std::size_t>(family);
        if (options.blind[index]) continue;
        if (report.had_timeout[index] || report.had_suspect_reply[index])
            probes.push_back(quality_since(family, run_started));
        if (report.had_tcp_failure[index] && can_probe(family)) {
            probes.push_back(quality_from_probe(tcp_states_[index], run_started));
        }
    }
    Quality worst = Quality::good;
    for (const Quality each : co_await when_all(std::move(probes))) worst = std::max(worst, each);
    co_return worst;
}

Task<NetworkProber::Quality> NetworkProber::quality_since(Family family, Instant run_started) {
    FamilyState& state = state_of(family);
    if (!can_probe(family)) co_return quality_from_replies(state, run_started);
    // While it is congested, a probe would only add to the flows.
    if (congested()) co_return Quality::down;
    const Quality quality = co_await quality_from_probe(state, run_started);
    if (quality == Quality::down) co_return quality;
    co_return co_await congestion_.was_congested_since(run_started) ? Quality::down : quality;
}

// Waits for a probe that starts after the run.
Task<NetworkProber::Quality> NetworkProber::quality_from_probe(FamilyState& state, Instant run_started) {
    const auto had_outage = [&] { return state.up == false || state.last_down > run_started; };
    const std::uint64_t needed = state.probes_started + 1;
    if (!had_outage()) request_probe(state);
    while (!had_outage() && state.probes_ended < needed) co_await state.waiters.wait();
    if (had_outage()) co_return Quality::down;
    co_return state.last_slow_probe > run_started ? Quality::slow : Quality::good;
}

}  // namespace zonewarden
