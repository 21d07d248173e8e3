#include "daemon/service/config_loader.hpp"

#include "daemon/log/log.hpp"
#include "daemon/store/alert_log.hpp"

namespace zonewarden {
namespace {

constexpr auto list_poll_period = std::chrono::seconds(2);
// Lists that keep changing are used as they are after this many polls.
constexpr unsigned max_polls_with_changes = 15;

bool has_list(const Config* config, const std::string& pattern) {
    return config != nullptr && std::any_of(config->zone_lists.begin(), config->zone_lists.end(),
                                            [&pattern](const ZoneListSource& each) { return each.pattern == pattern; });
}

void log_problems(const ZoneLists::Refresh& refresh) {
    for (const std::string& error : refresh.errors) log_error(error + "; keeping the zones last read from it");
    for (const std::string& warning : refresh.warnings) log_warning(warning);
}

}  // namespace

ConfigLoader::ConfigLoader(ConfigArguments arguments, Duration max_catalog_wait)
    : arguments_(std::move(arguments)), max_catalog_wait_(max_catalog_wait) {
    load();
}

ConfigLoader::~ConfigLoader() {
    {
        const std::scoped_lock lock(mutex_);
        requests_.stop = true;
    }
    wake_.notify_one();
    if (thread_.joinable()) thread_.join();
}

// All or nothing: if it throws, the previous configuration is untouched.
void ConfigLoader::load() {
    auto config = std::make_shared<const Config>(load_config(arguments_));
    if (config_) AlertLog::check_file(config->alert_log);
    ZoneLists lists = lists_;
    lists.configure(config->zone_lists, config->shard);
    const ZoneLists::Refresh refresh = lists.refresh();
    // A new list has no earlier content to fall back on, and continuing without it would clear its zones' findings.
    for (const ZoneLists::Status& list : lists.status()) {
        if (list.ok || has_list(config_.get(), list.pattern)) continue;
        throw InputError(refresh.errors.empty() ? list.pattern + " cannot be read" : refresh.errors.back());
    }

    for (const std::string& warning : config->warnings) log_warning(warning);
    log_problems(refresh);
    config_ = std::move(config);
    lists_ = std::move(lists);
}

// True once the lists have changed and then stayed the same for one poll. Using a half-written file would stop
// watching the missing zones for a moment, and so resolve their alerts.
bool ConfigLoader::refresh_lists() {
    const ZoneLists::Refresh refresh = lists_.refresh();
    log_problems(refresh);
    if (refresh.changed && ++polls_with_changes_ < max_polls_with_changes) return false;
    return std::exchange(polls_with_changes_, 0) > 0;
}

LoadResult ConfigLoader::make_result(bool with_zones) {
    LoadResult loaded;
    for (const ZoneLists::Status& list : lists_.status()) {
        loaded.bad_list_lines += list.bad_lines;
        loaded.failing_lists += list.ok ? 0 : 1;
    }
    if (!with_zones) return loaded;
    ZoneConfigs others = lists_.zones();
    for (const CatalogSource& catalog : config_->catalogs) {
        if (const auto members = catalogs_.find(catalog.name); members != catalogs_.end()) {
            for (const Name& member : members->second) others.push_back({member, catalog.settings});
        }
    }
    ZoneConfigs zones = watched_zones(*config_, std::move(others));
    update_moving_zones(zones);
    if (!moving_zones_.empty()) {
        append(zones, moving_zones_);
        zones = watched_zones(*config_, std::move(zones));
    }
    loaded.zones = watched_ = std::make_shared<const ZoneConfigs>(std::move(zones));
    return loaded;
}

void ConfigLoader::update_moving_zones(const ZoneConfigs& listed) {
    const Names unread_before = std::exchange(unread_catalogs_, {});
    const CatalogSource* added = nullptr;
    for (const CatalogSource& catalog : config_->catalogs) {
        if (catalogs_.contains(catalog.name)) continue;
        unread_catalogs_.push_back(catalog.name);
        if (added == nullptr && !contains(unread_before, catalog.name)) added = &catalog;
    }
    if (added != nullptr || unread_catalogs_.empty() || Instant::clock::now() >= moving_until_) moving_zones_ = {};
    if (added == nullptr) return;

    moving_until_ = Instant::clock::now() + max_catalog_wait_;
    const auto by_name = [](const ZoneConfig& left, const ZoneConfig& right) { return left.name < right.name; };
    for (const ZoneConfig& zone : *watched_) {
        if (!std::binary_search(listed.begin(), listed.end(), zone, by_name))
            moving_zones_.push_back({zone.name, added->settings});
    }
}

LoadResult ConfigLoader::start(CatalogMembers catalogs, ZoneConfigs earlier, std::function<void(LoadResult)> deliver) {
    watched_ = std::make_shared<const ZoneConfigs>(std::move(earlier));
    catalogs_ = std::move(catalogs);
    deliver_ = std::move(deliver);
    LoadResult first = make_result(true);
    first.config = config_;
    thread_ = std::thread([this] { work(); });
    return first;
}

void ConfigLoader::reload() {
    const std::scoped_lock lock(mutex_);
    requests_.reload = true;
    wake_.notify_one();
}

void ConfigLoader::set_catalogs(CatalogMembers catalogs) {
    const std::scoped_lock lock(mutex_);
    requests_.catalogs = std::move(catalogs);
    wake_.notify_one();
}

void ConfigLoader::work() {
    for (;;) {
        std::unique_lock lock(mutex_);
        wake_.wait_for(lock, list_poll_period,
                       [this] { return requests_.reload || requests_.stop || requests_.catalogs; });
        Requests requests = std::exchange(requests_, {});
        lock.unlock();
        if (requests.stop) return;

        bool changed = requests.catalogs.has_value();
        if (changed) catalogs_ = std::move(*requests.catalogs);
        changed = changed || (!moving_zones_.empty() && Instant::clock::now() >= moving_until_);
        std::string failure;
        try {
            if (requests.reload) load();
            changed = refresh_lists() || changed || requests.reload;
        } catch (const std::exception& error) {
            failure = error.what();
        }
        LoadResult loaded = make_result(changed);
        loaded.is_reload = requests.reload;
        if (requests.reload && failure.empty()) loaded.config = config_;
        loaded.failure = std::move(failure);
        deliver_(std::move(loaded));
    }
}

}  // namespace zonewarden
