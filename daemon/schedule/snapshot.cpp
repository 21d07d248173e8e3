#include "daemon/schedule/snapshot.hpp"

namespace zonewarden {
namespace {

constexpr std::size_t views_copied_at_once = 256;

}  // namespace

ZoneViews Snapshot::zones() const {
    std::unique_lock lock(mutex_);
    const std::shared_ptr<const ZoneViews> views = views_;
    lock.unlock();

    ZoneViews copy;
    copy.reserve(views->size());
    while (copy.size() < views->size()) {
        const std::size_t end = std::min(views->size(), copy.size() + views_copied_at_once);
        const std::scoped_lock briefly(mutex_);
        for (std::size_t next = copy.size(); next < end; ++next) copy.push_back((*views)[next]);
    }
    return copy;
}

std::shared_ptr<const ZoneView> Snapshot::zone(const Name& name) const {
    const std::scoped_lock lock(mutex_);
    const auto found = std::lower_bound(views_->begin(), views_->end(), name,
                                        [](const auto& view, const Name& wanted) { return view->name < wanted; });
    return found != views_->end() && (*found)->name == name ? *found : nullptr;
}

DaemonStats Snapshot::stats() const {
    const std::scoped_lock lock(mutex_);
    return stats_;
}

void Snapshot::publish(ZoneViews views) {
    auto other = std::make_shared<ZoneViews>(std::move(views));
    const std::scoped_lock lock(mutex_);
    views_.swap(other);
}

void Snapshot::publish(std::size_t position, std::shared_ptr<const ZoneView> view) {
    const std::scoped_lock lock(mutex_);
    (*views_)[position].swap(view);
}

void Snapshot::publish(const DaemonStats& stats) {
    const std::scoped_lock lock(mutex_);
    stats_ = stats;
}

}  // namespace zonewarden
