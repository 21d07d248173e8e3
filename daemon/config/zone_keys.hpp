#pragma once

#include <unordered_map>

#include "daemon/config/yaml.hpp"
#include "daemon/config/zone_settings.hpp"

// The keys that `defaults`, a zone, a zone list and a catalog have in common.
namespace zonewarden {

// The limit for each of: labels, ignore rules, given or expected name servers and DS records.
inline constexpr std::size_t max_entries_per_zone = 256;

// `own`, then the common keys.
std::vector<std::string_view> with_zone_keys(std::vector<std::string_view> own);

// Maps and lists add to those of `base`; single values, `ns`, `ds` and the lists of `expect` replace its own.
// Throws InputError.
ZoneSettings read_zone_keys(const yaml::Fields& fields, ZoneSettings base);

// Interns settings: equal ones share one object.
class SettingsPool {
public:
    SharedZoneSettings share(ZoneSettings settings);
    // Roughly the memory that they take.
    std::size_t bytes() const { return bytes_; }

private:
    std::unordered_multimap<std::size_t, SharedZoneSettings> by_hash_;
    std::size_t bytes_ = 0;
};

}  // namespace zonewarden
