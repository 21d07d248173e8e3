#include "engine/resolve/limit_log.hpp"

#include "engine/base/containers.hpp"
#include "engine/resolve/inconclusive.hpp"

namespace zonewarden {
namespace {

constexpr std::size_t max_truncations = 16;

void add_once(std::vector<Limit>& limits, const Limit& limit) {
    const auto same = [&limit](const Limit& other) { return other.name == limit.name; };
    if (std::none_of(limits.begin(), limits.end(), same)) limits.push_back(limit);
}

}  // namespace

void LimitLog::note_truncated(const Limit& limit, const Name& domain) {
    Truncation truncation{&limit, domain};
    if (truncations.size() < max_truncations && !contains(truncations, truncation)) {
        truncations.push_back(std::move(truncation));
    }
}

void LimitLog::give_up(const Limit& limit) {
    add_once(exceeded, limit);
    throw Inconclusive(std::string(limit.name));
}

void LimitLog::note_missed_deadline(Duration deadline) {
    missed_deadline = deadline;
    const auto seconds = std::chrono::ceil<std::chrono::seconds>(deadline).count();
    add_once(exceeded, {"seconds_per_run", static_cast<std::size_t>(seconds)});
}

}  // namespace zonewarden
