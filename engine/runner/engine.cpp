#include "engine/runner/engine.hpp"

#include "engine/runner/probe.hpp"
#include "engine/runner/run.hpp"

namespace zonewarden {

struct Engine::Parts {
    Parts(Clock& clock, Transport& transport, Settings initial)
        : network{clock, transport, Pacer(clock, initial.pacing)},
          cache(clock),
          settings(std::make_shared<const Settings>(std::move(initial))) {}

    Network network;
    SharedCache cache;
    DigestCache digest_cache;
    // A run keeps these two as it found them.
    std::shared_ptr<const Settings> settings;
    std::shared_ptr<SharedLookups> lookups = std::make_shared<SharedLookups>();
};

Engine::Engine(Clock& clock, Transport& transport, Settings settings)
    : parts_(std::make_unique<Parts>(clock, transport, std::move(settings))) {}

Engine::~Engine() = default;

Task<Report> Engine::check(Name zone, RunOptions options) {
    const auto settings = parts_->settings;
    const auto lookups = parts_->lookups;
    Run run(parts_->network, parts_->cache, *lookups, parts_->digest_cache, *settings, options, zone);
    co_return co_await run.execute();
}

Task<Reachability> Engine::probe(Family family) {
    const auto settings = parts_->settings;
    co_return co_await probe_root(parts_->network, *settings, family);
}

void Engine::reconfigure(Settings settings) {
    parts_->network.pacer.set_limits(settings.pacing);
    parts_->settings = std::make_shared<const Settings>(std::move(settings));
    parts_->lookups = std::make_shared<SharedLookups>();
}

const Settings& Engine::settings() const { return *parts_->settings; }

EngineCounters Engine::counters() const {
    const Network& network = parts_->network;
    return {network.transmissions,
            network.unanswered,
            network.local_errors,
            network.replies,
            network.pacer.held_by_server_limit(),
            network.pacer.held_by_overall_limit()};
}

}  // namespace zonewarden
