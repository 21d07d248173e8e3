#include "daemon/registration/timing.hpp"

#include <algorithm>

#include "engine/base/stable_hash.hpp"

namespace zonewarden::registration_timing {

using std::chrono::days;
using std::chrono::hours;
using std::chrono::seconds;

seconds interval_for(const rdap::Registration& answer, WallTime now) {
    // Grace and redemption periods are over by then.
    constexpr days long_expired(90);
    const auto expiry = answer.expiry();
    const seconds left = expiry ? expiry->time - now : seconds::max();
    if (left < -long_expired || answer.vanished) return days(1);
    if (left <= days(7) || answer.has(rdap::status::out_of_dns | rdap::status::pending_transfer)) return hours(1);
    if (left <= days(30) || answer.has(rdap::status::auto_renew_period)) return hours(6);
    return days(1);
}

Duration time_to_next_lookup(const Name& domain, const rdap::Registration& answer, WallTime now) {
    const seconds interval = interval_for(answer, now);
    const seconds phase(StableHash().add(domain.wire()).value() % static_cast<std::uint64_t>(interval.count()));
    // A look-up shortly before the domain's time counts for that time.
    const WallTime earliest = std::min(answer.fetched, now) + interval / 12;
    const WallTime next = earliest + (phase + interval - earliest.time_since_epoch() % interval) % interval;
    return std::max(next - now, seconds(0));
}

Duration retry_delay(unsigned failures) {
    constexpr unsigned max_doublings = 10;
    constexpr Duration longest = hours(6);
    return std::min<Duration>(seconds(30) * (1U << std::min(failures, max_doublings)), longest);
}

bool is_stale(const rdap::Registration& answer, WallTime now) {
    if (answer.state == rdap::State::unavailable) return true;
    return answer.state == rdap::State::registered && now - answer.fetched > days(2);
}

}  // namespace zonewarden::registration_timing
