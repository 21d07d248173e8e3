#include "daemon/service/loader.hpp"

#include "daemon/log/log.hpp"
#include "daemon/store/alert_log.hpp"

namespace zonewarden {
namespace {

constexpr auto list_poll_period = std::chrono::seconds(2);
// Lists that never stand still are used as they are after this many polls.
constexpr unsigned max_unsettled_polls = 15;

bool has_list(const Config* config, const std::string& pattern) {
    return config != nullptr && std::any_of(config->zone_lists.begin(), config->zone_lists.end(),
                                            [&pattern](const ZoneListSource& each) { return each.pattern == pattern; });
}

void log_problems(const ZoneLists::Refresh& refresh) {
    for (const std::string& error : refresh.errors) log_error(error + "; its last good list stands");
    for (const std::string& warning : refresh.warnings) log_warning(warning);
}

}  // namespace

Loader::Loader(ConfigArguments arguments) : arguments_(std::move(arguments)) { load(); }

Loader::~Loader() {
    {
        const std::scoped_lock lock(mutex_);
        requests_.stop = true;
    }
    wake_.notify_one();
    if (thread_.joinable()) thread_.join();
}

// Changes nothing unless all of it is good.
void Loader::load() {
    auto config = std::make_shared<const Config>(load_config(arguments_));
    if (config_) AlertLog::check_file(config->alert_log);
    ZoneLists lists = lists_;
    lists.configure(config->zone_lists, config->shard);
    const ZoneLists::Refresh refresh = lists.refresh();
    // A new list has no last good content, and going on without it would drop its zones' findings.
    for (const ZoneLists::Status& list : lists.status()) {
        if (list.ok || has_list(config_.get(), list.pattern)) continue;
        throw InputError(refresh.errors.empty() ? list.pattern + " cannot be read" : refresh.errors.back());
    }

    for (const std::string& warning : config->warnings) log_warning(warning);
    log_problems(refresh);
    config_ = std::move(config);
    lists_ = std::move(lists);
}

// Whether the lists have changed and then stood still for one poll. Half of a file that is being written would drop
// the other half's zones, clear their findings and lose what is remembered of them.
bool Loader::refresh_lists() {
    const ZoneLists::Refresh refresh = lists_.refresh();
    log_problems(refresh);
    if (refresh.changed && ++unsettled_polls_ < max_unsettled_polls) return false;
    return std::exchange(unsettled_polls_, 0) > 0;
}

Loaded Loader::outcome(bool with_zones) {
    Loaded loaded;
    for (const ZoneLists::Status& list : lists_.status()) {
        loaded.bad_list_lines += list.bad_lines;
        loaded.failing_lists += list.ok ? 0 : 1;
    }
    if (!with_zones) return loaded;
    ZoneConfigs others = lists_.zones();
    const CatalogSource* unread = nullptr;
    for (const CatalogSource& catalog : config_->catalogs) {
        if (const auto members = catalogs_.find(catalog.name); members != catalogs_.end()) {
            for (const Name& member : members->second) others.push_back({member, catalog.settings});
        } else if (unread == nullptr) {
            unread = &catalog;
        }
    }
    // Any zone may have moved to a new catalog. To drop it meanwhile would clear its findings and raise them again.
    if (unread != nullptr) {
        for (const ZoneConfig& zone : *watched_) others.push_back({zone.name, unread->settings});
    }
    loaded.zones = watched_ = std::make_shared<const ZoneConfigs>(watched_zones(*config_, std::move(others)));
    return loaded;
}

Loaded Loader::start(CatalogMembers catalogs, ZoneConfigs earlier, std::function<void(Loaded)> deliver) {
    watched_ = std::make_shared<const ZoneConfigs>(std::move(earlier));
    catalogs_ = std::move(catalogs);
    deliver_ = std::move(deliver);
    Loaded first = outcome(true);
    first.config = config_;
    thread_ = std::thread([this] { work(); });
    return first;
}

void Loader::reload() {
    const std::scoped_lock lock(mutex_);
    requests_.reload = true;
    wake_.notify_one();
}

void Loader::set_catalogs(CatalogMembers catalogs) {
    const std::scoped_lock lock(mutex_);
    requests_.catalogs = std::move(catalogs);
    wake_.notify_one();
}

void Loader::work() {
    for (;;) {
        std::unique_lock lock(mutex_);
        wake_.wait_for(lock, list_poll_period,
                       [this] { return requests_.reload || requests_.stop || requests_.catalogs; });
        Requests requests = std::exchange(requests_, {});
        lock.unlock();
        if (requests.stop) return;

        bool changed = requests.catalogs.has_value();
        if (changed) catalogs_ = std::move(*requests.catalogs);
        std::string failure;
        try {
            if (requests.reload) load();
            changed = refresh_lists() || changed || requests.reload;
        } catch (const std::exception& error) {
            failure = error.what();
        }
        Loaded loaded = outcome(changed);
        loaded.is_reload = requests.reload;
        if (requests.reload && failure.empty()) loaded.config = config_;
        loaded.failure = std::move(failure);
        deliver_(std::move(loaded));
    }
}

}  // namespace zonewarden
