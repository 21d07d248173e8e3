#pragma once

#include <optional>
#include <span>
#include <utility>

#include "engine/check/testcase.hpp"

namespace zonewarden {

// Every test case, in the order of a report.
std::span<const TestCase* const> catalogue();
// Its place in the catalogue, if it has one.
std::optional<std::size_t> position_of(const TestCase& testcase);
// Holds the findings about a run as a whole. It is not in the catalogue.
extern const TestCase system_testcase;
// TEST_CASE_START, IPV6_DISABLED and their like.
std::span<const Tag* const> common_tags();

// In any letter case; null if there is none.
const TestCase* find_testcase(std::string_view id);
// The test cases, system_testcase included, that declare a tag of this name, each with its declaration.
std::vector<std::pair<const TestCase*, const Tag*>> find_tag(std::string_view name);

}  // namespace zonewarden
