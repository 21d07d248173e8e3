#pragma once

#include "engine/report/tag.hpp"

namespace zonewarden {

// What `explain` says about several tags alike. See Tag for the fields.
struct Explanation {
    std::string_view why;
    std::string_view remedy;
    std::string_view reference;
    Nature nature = Nature::steady;
};

constexpr Tag explained(std::string_view name, Level level, const Explanation& explanation, std::string_view message,
                        std::string_view identity = {}) {
    return {
        name, level, message, identity, explanation.why, explanation.remedy, explanation.reference, explanation.nature};
}

// For a tag that describes a choice and not a fault.
constexpr Tag as_advice(Tag tag) {
    tag.nature = Nature::advice;
    return tag;
}

}  // namespace zonewarden
