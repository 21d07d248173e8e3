#include "daemon/zones/content_loader.hpp"

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "daemon/zones/zone_content.hpp"
#include "engine/testcases/content/content.hpp"

namespace zonewarden {
namespace {

// Each holds one whole zone in memory.
constexpr std::size_t max_zones_loading = 4;
constexpr Duration first_poll_delay = std::chrono::milliseconds(2);
constexpr Duration max_poll_delay = std::chrono::milliseconds(200);

}  // namespace

struct ContentState {
    // While it is `loading`, only a worker may touch `content` and `servers`.
    enum class Phase : std::uint8_t { idle, loading, loaded };

    ContentState(Name zone, ContentSource source) : content(std::move(zone), std::move(source)) {}

    ZoneContent content;
    std::vector<ServerStatus> servers;
    std::atomic<Phase> phase = Phase::idle;
    bool is_late = false;
};

class ContentLoader::Workers {
public:
    Workers() {
        while (threads_.size() < max_zones_loading) {
            threads_.emplace_back([this](const std::stop_token& stop) { work(stop); });
        }
    }

    // A zone is in the queue at most once.
    void add(const std::shared_ptr<ContentState>& state) {
        const std::scoped_lock lock(mutex_);
        queue_.push_back(state);
        queued_.notify_one();
    }

private:
    void work(const std::stop_token& stop) {
        for (;;) {
            std::unique_lock lock(mutex_);
            queued_.wait(lock, stop, [this] { return !queue_.empty(); });
            if (stop.stop_requested()) return;
            const std::shared_ptr<ContentState> state = queue_.front().lock();
            queue_.pop_front();
            lock.unlock();
            if (state == nullptr) continue;
            state->content.refresh(state->servers, stop);
            state->phase = ContentState::Phase::loaded;
        }
    }

    std::mutex mutex_;
    std::condition_variable_any queued_;
    std::deque<std::weak_ptr<ContentState>> queue_;
    std::vector<std::jthread> threads_;  // last, so that they are stopped first
};

ContentLoader::ContentLoader(Clock& clock, Duration patience, std::function<void(const Name&)> on_late)
    : clock_(clock),
      patience_(patience),
      on_late_(std::move(on_late)),
      late_timer_(clock, [this] { announce_late(); }) {}

ContentLoader::~ContentLoader() = default;

Task<> ContentLoader::load(std::shared_ptr<ContentState>& state, ZoneConfig zone, std::vector<ServerStatus> servers,
                           RunOptions& options) {
    using enum ContentState::Phase;
    static const TestSet content_tests = TestSet::named("content");
    const std::optional<ContentSource>& source = zone.settings->content;
    if (state != nullptr && state->content.source() != source) state.reset();
    if (!source || (options.due & options.enabled & content_tests).empty()) co_return;

    if (state == nullptr) state = std::make_shared<ContentState>(zone.name, *source);
    if (state->phase == idle) {
        if (workers_ == nullptr) workers_ = std::make_unique<Workers>();
        state->servers = std::move(servers);
        state->phase = loading;
        workers_->add(state);
    }
    const Instant start = clock_.now();
    for (Duration delay = first_poll_delay;
         state->phase == loading && !state->is_late && clock_.now() - start < patience_;
         delay = std::min(2 * delay, max_poll_delay)) {
        co_await clock_.sleep(delay);
    }
    if (state->phase == loaded) {
        state->content.give_to(options, clock_.wall_time());
        state->phase = idle;
        state->is_late = false;
        co_return;
    }
    content::give_no_summary(options);
    if (!std::exchange(state->is_late, true)) late_.push_back(state);
    if (!late_timer_.active()) late_timer_.start(max_poll_delay);
}

void ContentLoader::announce_late() {
    for (const std::weak_ptr<ContentState>& late : std::exchange(late_, {})) {
        const std::shared_ptr<ContentState> state = late.lock();
        if (state == nullptr || !state->is_late) continue;
        if (state->phase == ContentState::Phase::loading) {
            late_.push_back(late);
        } else if (on_late_) {
            on_late_(state->content.zone());
        }
    }
    if (!late_.empty()) late_timer_.start(max_poll_delay);
}

}  // namespace zonewarden
