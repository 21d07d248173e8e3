#pragma once

#include "engine/rdap/registration.hpp"

// A Registration as a JSON object, in recordings and in the state database. Times are seconds since 1970. Members may
// be added, but none may change its meaning.
namespace zonewarden::rdap {

std::string serialize(const Registration& registration);
// Nothing if the text is damaged.
std::optional<Registration> deserialize(std::string_view text);

}  // namespace zonewarden::rdap
