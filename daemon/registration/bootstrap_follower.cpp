#include "daemon/registration/bootstrap_follower.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/log/log.hpp"
#include "daemon/registration/timing.hpp"
#include "engine/rdap/failure.hpp"

namespace zonewarden {
namespace {

constexpr std::chrono::seconds bootstrap_interval = std::chrono::days(1);

}  // namespace

void BootstrapFollower::start() {
    if (task_.empty() && !client_.sources().bootstrap_url.empty()) task_.spawn(follow(use_copy()));
}

void BootstrapFollower::stop() {
    task_.cancel();
    failures_ = 0;
}

// Returns the time until the next fetch.
Duration BootstrapFollower::use_copy() {
    if (!copy_ || copy_->url != client_.sources().bootstrap_url) return {};
    try {
        client_.set_bootstrap(copy_->content);
    } catch (const rdap::Failure&) {
        return {};
    }
    return std::clamp(copy_->fetched + bootstrap_interval - clock_.wall_time(), {}, bootstrap_interval);
}

Task<> BootstrapFollower::follow(Duration wait) {
    const std::string url = client_.sources().bootstrap_url;
    for (;;) {
        co_await clock_.sleep(wait);
        try {
            std::string content = co_await client_.fetch_bootstrap();
            copy_ = BootstrapCopy{url, clock_.wall_time(), std::move(content)};
            failures_ = 0;
        } catch (const std::runtime_error& error) {
            ++failures_;
            log_warning(fmt::format("cannot fetch the RDAP bootstrap file {}: {}; {}", url, error.what(),
                                    client_.has_bootstrap() ? "the last good copy stays in use"
                                                            : "registrations cannot be looked up without it"));
        }
        wait = failing() ? registration_timing::retry_delay(failures_) : bootstrap_interval;
        listener_(failing() ? std::nullopt : copy_);
    }
}

}  // namespace zonewarden
