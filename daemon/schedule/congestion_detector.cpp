#include "daemon/schedule/congestion_detector.hpp"

#include <utility>

#include "daemon/log/log.hpp"

namespace zonewarden {
namespace {

// The network is tested when this many addresses stop answering within this many ticks. One server has two.
constexpr std::uint64_t suspicious_stalls = 3;
constexpr std::size_t stall_window_ticks = 15;
constexpr Duration min_test_gap = std::chrono::seconds(4);
constexpr Duration test_period_while_congested = std::chrono::seconds(10);
// Slowing down relieves the table, so one good test does not show that the trouble is over.
constexpr Duration congestion_hold_time = std::chrono::seconds(30);

}  // namespace

void CongestionDetector::tick() {
    if (recent_.size() >= stall_window_ticks) recent_.pop_front();
    recent_.push_back(engine_.counters().stalls);
    look_for_stalls();
}

void CongestionDetector::look_for_stalls() {
    if (testing_ || recent_.empty()) return;
    const Stalls stalls = engine_.counters().stalls;
    std::uint64_t total = 0;
    for (std::size_t index = 0; index < stalls.size(); ++index) total += stalls[index] - recent_.front()[index];
    if (total < suspicious_stalls && !congested_) return;

    for (std::size_t index = 0; index < stalls.size(); ++index) {
        if (stalls[index] != recent_.front()[index]) suspected_[index] = true;
    }
    recent_.assign(1, stalls);
    testing_ = true;
    tests_.spawn(test());
}

Task<> CongestionDetector::test() {
    const Instant earliest = last_test_ + (congested_ ? test_period_while_congested : min_test_gap);
    if (clock_.now() < earliest) co_await clock_.sleep(earliest - clock_.now());
    last_test_ = clock_.now();
    co_await when_all(families, [this](Family family) -> Task<> {
        if (!suspected_[static_cast<std::size_t>(family)]) co_return;
        const NewFlows found = co_await engine_.test_new_flows(family);
        if (found != NewFlows::pass) last_doubt_ = clock_.now();
        if (found == NewFlows::lost) last_failed_test_ = clock_.now();
    });

    const bool before = std::exchange(congested_, clock_.now() < last_failed_test_ + congestion_hold_time);
    if (before || congested_) last_doubt_ = clock_.now();
    if (congested_ && !before) {
        log_warning(
            "many servers time out together, and so do most new queries to a root server; a NAT or conntrack table may "
            "be full, so the checks slow down and time-outs are not blamed on any zone");
    } else if (before && !congested_) {
        log_info("this host's network no longer loses new flows");
    }
    if (!congested_) suspected_ = {};
    testing_ = false;
    waiters_.wake_all();
}

Task<bool> CongestionDetector::was_congested_since(Instant start) {
    if (!congested_) look_for_stalls();
    if (!congested_ && testing_) co_await waiters_.wait();
    co_return congested_ || last_doubt_ > start;
}

}  // namespace zonewarden
