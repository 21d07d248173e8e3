#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "daemon/store/store.hpp"
#include "daemon/zones/zone_lists.hpp"

namespace zonewarden {

// What the loader found. Parts that did not change are null.
struct Loaded {
    bool is_reload = false;
    std::string failure;  // of a reload; the configuration stays as it was
    std::shared_ptr<const Config> config;
    std::shared_ptr<const ZoneConfigs> zones;
    std::size_t bad_list_lines = 0;
    std::size_t failing_lists = 0;
};

// Reads the configuration and the zone lists, and works out which zones to watch, off the loop.
class Loader {
public:
    // Reads them a first time. Throws InputError.
    explicit Loader(ConfigArguments arguments);
    ~Loader();

    const Config& first_config() const { return *config_; }
    // Returns the first result. `deliver` gets the later ones, on the loader's thread.
    // `earlier` are the zones that were watched before a restart.
    Loaded start(CatalogMembers catalogs, ZoneConfigs earlier, std::function<void(Loaded)> deliver);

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
    Loaded outcome(bool with_zones);

    ConfigArguments arguments_;
    std::shared_ptr<const Config> config_;
    ZoneLists lists_;
    unsigned unsettled_polls_ = 0;
    CatalogMembers catalogs_;
    std::shared_ptr<const ZoneConfigs> watched_;
    std::function<void(Loaded)> deliver_;

    std::mutex mutex_;
    std::condition_variable wake_;
    Requests requests_;
    std::thread thread_;
};

}  // namespace zonewarden
