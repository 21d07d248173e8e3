#pragma once

#include "engine/base/text_file.hpp"

namespace zonewarden {

inline constexpr std::size_t max_config_size = 64 * mebibyte;
inline constexpr std::size_t max_zone_list_size = 512 * mebibyte;
inline constexpr std::size_t max_recording_size = 256 * mebibyte;
inline constexpr std::size_t max_blocklist_size = 256 * mebibyte;
// Hints, profiles, trust anchors and secrets.
inline constexpr std::size_t max_small_file_size = mebibyte;
// In the configuration, and in each list.
inline constexpr std::size_t max_zones = 10'000'000;

}  // namespace zonewarden
