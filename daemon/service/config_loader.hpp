#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "daemon/store/store.hpp"
#include "daemon/zones/zone_lists.hpp"

namespace zonewarden {

// The result of a reload or of a poll of the zone lists. Parts that did not change are null.
struct LoadResult {
    bool is_reload = false;
    std::string failure;  // of a reload; the configuration stays as it was
    std::shared_ptr<const Config> config;
    std::shared_ptr<const ZoneConfigs> zones;
    std::size_t bad_list_lines = 0;
    std::size_t failing_lists = 0;
};

// Reads the configuration and the zone lists on its own thread, and works out which zones to watch.
class ConfigLoader {
public:
    // Reads them a first time. Throws InputError. Zones that leave the configuration just as a catalog joins it may
    // have moved there, so they stay watched until it has been read, but at most for `max_catalog_wait`.
    explicit ConfigLoader(ConfigArguments arguments, Duration max_catalog_wait = std::chrono::minutes(10));
    ~ConfigLoader();

    const Config& first_config() const { return *config_; }
    // Returns the first result. `deliver` gets the later ones, on the loader's thread.
    // `earlier` are the zones that were watched before a restart.
    LoadResult start(CatalogMembers catalogs, ZoneConfigs earlier, std::function<void(LoadResult)> deliver);

    void reload();
    void set_catalogs(CatalogMembers catalogs);

private:
    struct Requests {
        bool reload = false;
        bool stop = false;
        std::optional<CatalogMembers> catalogs;
    };

    void work();
    void load();
    bool refresh_lists();
    LoadResult make_result(bool with_zones);
    void update_moving_zones(const ZoneConfigs& listed);

    ConfigArguments arguments_;
    std::shared_ptr<const Config> config_;
    ZoneLists lists_;
    unsigned polls_with_changes_ = 0;
    CatalogMembers catalogs_;
    std::shared_ptr<const ZoneConfigs> watched_;
    Duration max_catalog_wait_;
    Names unread_catalogs_;
    ZoneConfigs moving_zones_;  // that may be members of an unread catalog
    Instant moving_until_;
    std::function<void(LoadResult)> deliver_;

    std::mutex mutex_;
    std::condition_variable wake_;
    Requests requests_;
    std::thread thread_;
};

}  // namespace zonewarden
