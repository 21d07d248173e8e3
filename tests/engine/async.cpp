#include "engine/base/once.hpp"
#include "engine/base/task_group.hpp"
#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

using std::chrono::seconds;

Task<int> at_once(int value) { co_return value; }

Task<int> after(Clock& clock, int delay) {
    co_await clock.sleep(seconds(delay));
    if (delay == 13) throw std::runtime_error("unlucky");
    co_return delay;
}

}  // namespace

TEST_CASE("a million awaits that need no waiting do not grow the stack") {
    const auto sum = []() -> Task<int> {
        Once<int> cached;
        int total = 0;
        for (int round = 0; round < 1'000'000; ++round) total += co_await cached.get([] { return at_once(1); });
        co_return total;
    };
    CHECK(VirtualClock().run(sum()) == 1'000'000);
}

TEST_CASE("side_by_side overlaps the waits and keeps the order") {
    VirtualClock clock;
    const Instant start = clock.now();
    const std::vector delays{3, 1, 2};
    CHECK(clock.run(when_all(delays, [&](int delay) { return after(clock, delay); })) == delays);
    CHECK(clock.now() - start == seconds(3));
}

TEST_CASE("a failure comes out only when the other tasks have ended") {
    VirtualClock clock;
    const Instant start = clock.now();
    const std::vector delays{13, 20};
    CHECK_THROWS_WITH(clock.run(when_all(delays, [&](int delay) { return after(clock, delay); })), "unlucky");
    CHECK(clock.now() - start == seconds(20));
}

TEST_CASE("Once computes once for all who wait") {
    VirtualClock clock;
    Once<int> once;
    int computed = 0;
    const auto use = [&](int /*caller*/) -> Task<int> {
        co_return co_await once.get([&] { return after(clock, ++computed); });
    };
    CHECK(clock.run(when_all(std::vector{1, 2, 3}, use)) == std::vector{1, 1, 1});
}

TEST_CASE("a cancelled task is never resumed") {
    VirtualClock clock;
    int finished = 0;
    const auto work = [&](int delay) -> Task<> { finished += co_await after(clock, delay); };
    TaskGroup group;
    group.spawn(work(1));
    group.spawn(work(10));
    clock.run_for(seconds(5));
    group.cancel();
    clock.run_for(seconds(60));
    CHECK(finished == 1);
    CHECK(group.empty());
}

TEST_CASE("timers fire in the order of their times, whichever are stopped") {
    VirtualClock clock;
    std::mt19937 random(7);
    std::deque<Timer> timers;
    std::vector<int> delays;
    std::vector<int> fired;
    for (int index = 0; index < 500; ++index) {
        const int delay = static_cast<int>(random() % 100) + 1;
        timers.emplace_back(clock, [&fired, delay] { fired.push_back(delay); }).start(seconds(delay));
        delays.push_back(delay);
    }
    std::vector<int> expected;
    for (std::size_t index = 0; index < timers.size(); ++index) {
        if (random() % 3 == 0) {
            timers[index].stop();
        } else {
            expected.push_back(delays[index]);
        }
    }
    clock.run_for(seconds(100));
    std::sort(expected.begin(), expected.end());
    CHECK(fired == expected);
}

}  // namespace zonewarden::testing
