#pragma once

#include "engine/base/input_error.hpp"
#include "engine/check/watched_name.hpp"

namespace zonewarden {

namespace yaml {
class Node;
}

// Each one costs a query to every server in every run.
inline constexpr std::size_t max_watched_names = 64;

// "www", "@/MX" or "api.example.org./AAAA". Throws InputError.
WatchedName parse_watched_name(std::string_view text, const SourceLocation& location);

// Adds the entries of a `names` key to those of the defaults. One with an expectation replaces the defaults' entries
// for its name and type. Throws InputError.
void read_watched_names(const yaml::Node& list, WatchedNames& names);

}  // namespace zonewarden
