#pragma once

#include <algorithm>
#include <nlohmann/json.hpp>
#include <span>
#include <string_view>

// Reads JSON from servers that follow the standard loosely: a member of the wrong type counts as absent.
namespace zonewarden::rdap::json {

using Json = nlohmann::json;

// Not an object if the text is not one, or is over the limit.
inline Json parse(std::string_view text) {
    // A list or object takes about fifty times the memory of its bracket.
    constexpr std::ptrdiff_t max_lists_and_objects = 20'000;
    if (std::ranges::count(text, '[') + std::ranges::count(text, '{') > max_lists_and_objects) return {};
    return Json::parse(text, nullptr, false);
}

inline const Json& member(const Json& object, const char* key) {
    static const Json absent;
    const auto found = object.find(key);
    return found == object.end() ? absent : *found;
}

inline std::string_view text(const Json& value) {
    return value.is_string() ? std::string_view(value.get_ref<const std::string&>()) : std::string_view();
}

// A single value counts as a list of one.
inline std::span<const Json> items(const Json& value) {
    if (value.is_array()) return value.get_ref<const Json::array_t&>();
    return {&value, value.is_null() ? 0U : 1U};
}

}  // namespace zonewarden::rdap::json
