#include "daemon/zones/catalog_follower.hpp"

#include <fmt/core.h>

#include "daemon/log/log.hpp"

namespace zonewarden {
namespace {

constexpr Duration catalog_retry_period = std::chrono::seconds(30);

}  // namespace

void CatalogFollower::follow(const std::vector<CatalogSource>& sources) {
    transfers_.cancel();
    const auto is_gone = [&sources](const auto& entry) {
        return std::none_of(sources.begin(), sources.end(),
                            [&entry](const CatalogSource& source) { return source.name == entry.first; });
    };
    std::erase_if(failures_, is_gone);
    // Not reported, so the stored lists outlive a start with the wrong configuration until some catalog changes.
    std::erase_if(members_, is_gone);
    for (const CatalogSource& source : sources) transfers_.spawn(keep_current(source));
}

Task<> CatalogFollower::keep_current(CatalogSource source) {
    for (;;) {
        apply(source.name, co_await fetch_(source));
        const bool failed = failures_.contains(source.name);
        co_await clock_.sleep(failed ? std::min(source.refresh, catalog_retry_period) : source.refresh);
    }
}

void CatalogFollower::apply(const Name& catalog, CatalogFetch fetched) {
    if (!fetched.error.empty()) {
        if (std::exchange(failures_[catalog], fetched.error) != fetched.error) {
            log_error(fmt::format(
                "catalog {}: {}; {}", catalog.text(), fetched.error,
                members_.contains(catalog) ? "keeping its last good list" : "its members are not known yet"));
        }
        return;
    }
    const bool recovered = failures_.erase(catalog) > 0;
    const bool changed = !members_.contains(catalog) || members_[catalog] != fetched.members;
    if (recovered || changed) {
        log_info(fmt::format("catalog {} lists {} zones at serial {}", catalog.text(), fetched.members.size(),
                             fetched.serial));
    }
    if (!changed) return;
    members_[catalog] = std::move(fetched.members);
    on_change_(members_);
}

}  // namespace zonewarden
